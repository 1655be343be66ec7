package nb

import (
	"crypto/rand"
	"encoding/base64"
	"fmt"
	"html"
	"os"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"
)

// A bundle is one output, in each of its forms.
type bundle = map[protocol.MIMEType]any

func rich(text, markup string) bundle {
	return bundle{protocol.MIMETextPlain: text, protocol.MIMETextHTML: markup}
}

// notice is a remark that stands out.
func notice(heading, text string) bundle {
	const style = "border-left:4px solid #E69F00;padding-left:0.6em"
	return rich(heading+": "+text, `<p style="`+style+`"><b>`+heading+`:</b> `+html.EscapeString(text)+"</p>")
}

func dataURL(mime string, data []byte) string {
	return "data:" + mime + ";base64," + base64.StdEncoding.EncodeToString(data)
}

func imageTag(mime string, data []byte, alt string) string {
	return `<img src="` + dataURL(mime, data) + `" alt="` + alt + `">`
}

// plotLog is the file in which scripts/run-notebooks counts the pictures that have to arrive.
func plotLog() string { return os.Getenv("FORCE_PLOT_LOG") }

// headless reports that nobody can be watching the cell. Tests replace it.
var headless = func() bool { return !gonbui.IsNotebook || plotLog() != "" }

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

// A transient is an output that is drawn over and over in one place.
type transient struct {
	id    string
	drawn bool
}

func newTransient() *transient { return &transient{id: rand.Text()} }

func (t *transient) draw(markup string) {
	t.drawn = true
	send(&protocol.DisplayData{
		Data:      bundle{protocol.MIMETextHTML: markup},
		Metadata:  map[string]any{"spikeforce_progress": true}, // scripts/run-notebooks drops these outputs.
		DisplayID: t.id,
	})
}

func (t *transient) erase() {
	if t.drawn {
		t.draw("")
	}
}
