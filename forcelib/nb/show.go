package nb

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"html"
	"image"
	"image/png"
	"os"

	"github.com/janpfeifer/gonb/gonbui"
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
		const style = "border-left:4px solid #E69F00;padding-left:0.6em"
		display(rich("Reduced: "+how, `<p style="`+style+`"><b>Reduced:</b> `+html.EscapeString(how)+"</p>"))
	}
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
	plot(rich("[animation]", `<img src="`+dataURL("image/gif", gif)+`" alt="animation">`))
}

func dataURL(mime string, data []byte) string {
	return "data:" + mime + ";base64," + base64.StdEncoding.EncodeToString(data)
}

// A bundle is one output, in each of its forms.
type bundle = map[protocol.MIMEType]any

func rich(text, markup string) bundle {
	return bundle{protocol.MIMETextPlain: text, protocol.MIMETextHTML: markup}
}

// plot displays a picture. It first adds a line to the file in which
// scripts/run-notebooks counts the pictures that have to arrive.
func plot(picture bundle) {
	if path := os.Getenv("FORCE_PLOT_LOG"); path != "" {
		log := Must(os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0))
		_, err := log.WriteString("plot\n")
		Do(errors.Join(err, log.Close()))
	}
	display(picture)
}

func display(output bundle) { send(&protocol.DisplayData{Data: output}) }

// send waits until the kernel has the output, which would otherwise be lost
// if the process ended first. Tests replace it.
var send = func(output *protocol.DisplayData) {
	if gonbui.IsNotebook {
		gonbui.SendData(output)
		gonbui.Sync()
		Do(gonbui.Error())
	} else if text, ok := output.Data[protocol.MIMETextPlain]; ok && output.DisplayID == "" {
		fmt.Println(text)
	}
}
