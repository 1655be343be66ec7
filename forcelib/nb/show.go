package nb

import (
	"bytes"
	"errors"
	"fmt"
	"html"
	"image"
	"image/png"
	"os"

	"github.com/janpfeifer/gonb/gonbui/protocol"
)

// Show displays each item in turn: a figure or a panel (anything with a method
// PNG() ([]byte, error)), an [image.Image] or a [Table].
func Show(items ...any) {
	if len(items) == 0 {
		fail(errors.New("nb.Show: nothing to show"))
	}
	for _, item := range items {
		switch item := item.(type) {
		case interface{ PNG() ([]byte, error) }:
			plot(bundle{protocol.MIMEImagePNG: Must(item.PNG())})
		case image.Image:
			var file bytes.Buffer
			Do(png.Encode(&file, item))
			plot(bundle{protocol.MIMEImagePNG: file.Bytes()})
		case Table:
			display(item.bundle())
		default:
			fail(fmt.Errorf("nb.Show: cannot show a %T: want a figure, a panel, an image or an nb.Table", item))
		}
	}
}

// Note displays a line of text, formatted as by [fmt.Sprintf].
func Note(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	display(rich(text, `<p style="white-space:pre-wrap">`+html.EscapeString(text)+"</p>"))
}

// Reduced says how an experiment has been made smaller than the paper's.
// It shows nothing when [Paper] is true.
func Reduced(how string) {
	if !Paper() {
		display(notice("Reduced", how))
	}
}

// Remark is the words of [Reduced] for the foot of a figure. It is empty when [Paper] is true.
func Remark(how string) string {
	if Paper() {
		return ""
	}
	return "Reduced: " + how
}

// Audio displays a player for the contents of a WAV file.
func Audio(wav []byte) {
	if len(wav) < 12 || string(wav[:4]) != "RIFF" || string(wav[8:12]) != "WAVE" {
		fail(errors.New("nb.Audio: the data is not a WAV file"))
	}
	display(rich("[audio]", `<audio controls src="`+dataURL("audio/wav", wav)+`"></audio>`))
}

// Animation displays the contents of a GIF file.
func Animation(gif []byte) {
	if !bytes.HasPrefix(gif, []byte("GIF8")) {
		fail(errors.New("nb.Animation: the data is not a GIF file"))
	}
	// As HTML, because exported pages leave out the type image/gif.
	plot(rich("[animation]", imageTag("image/gif", gif, "animation")))
}

// plot displays a picture. It first adds a line to the [plotLog].
func plot(picture bundle) {
	if path := plotLog(); path != "" {
		log := Must(os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0))
		_, err := log.WriteString("plot\n")
		Do(errors.Join(err, log.Close()))
	}
	display(picture)
}
