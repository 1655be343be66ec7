package nb

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"time"

	"github.com/janpfeifer/gonb/gonbui/protocol"
)

// Explore shows what draw shows, under the sliders and selectors that it asks for, and
// calls it again whenever one of them changes. A change stops a run that is under way.
// An error, such as a network that runs away, takes the place of the plots.
//
// The cell goes on until its button Done is pressed or the kernel is interrupted, and
// then keeps the last outputs. Without a browser, draw is called once, with each control at its start.
func Explore(draw func(*Controls)) {
	c := &Controls{changed: make(chan struct{}, 1)}
	if !headless() {
		c.panel = connect()
	}
	if c.panel == nil {
		draw(c)
		Show(c.settings())
		return
	}
	outputs := c.explore(draw)
	c.panel.close()
	for _, output := range outputs {
		display(output)
	}
}

// explore redraws until the user is done. It returns the outputs of the last drawing that ended.
func (c *Controls) explore(draw func(*Controls)) (last []bundle) {
	open, done := signal.NotifyContext(context.Background(), os.Interrupt)
	defer done()
	c.panel.button("Done", done)
	stage := newTransient()
	stage.draw("")
	defer stage.erase()
	for open.Err() == nil {
		select {
		case <-c.changed: // This drawing will read the new value.
		default:
		}
		current, outdate := context.WithCancel(open)
		go func() {
			defer outdate()
			select {
			case <-c.changed:
				time.Sleep(100 * time.Millisecond) // A slider that is dragged sends every stop on its way.
			case <-open.Done():
			}
		}()
		outputs, err := capture(current, stage, func() { draw(c) })
		if err != nil {
			outputs = append(outputs, notice("Failed", err.Error()))
		}
		if !errors.Is(err, errInterrupted) {
			stage.draw(asHTML(outputs))
			last = append(outputs, c.settings().bundle())
		}
		<-current.Done()
	}
	return last
}

// capture calls f as if it were a cell of its own, whose runs end with ctx.
// Progress goes to the stage, and the other outputs are returned, with the error if it failed.
func capture(ctx context.Context, stage *transient, f func()) (outputs []bundle, failure error) {
	realSend, realFail, realCell := send, fail, cellContext
	defer func() { send, fail, cellContext = realSend, realFail, realCell }()
	cellContext = ctx
	send = func(output *protocol.DisplayData) {
		if output.DisplayID == "" {
			outputs = append(outputs, output.Data)
		} else if output.Data[protocol.MIMETextHTML] != "" {
			output.DisplayID = stage.id
			realSend(output)
		}
	}
	fail = func(err error) {
		failure = err
		runtime.Goexit()
	}
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		f()
	}()
	<-ended
	return outputs, failure
}

func asHTML(outputs []bundle) string {
	var page strings.Builder
	for _, output := range outputs {
		markup, _ := output[protocol.MIMETextHTML].(string)
		if png, ok := output[protocol.MIMEImagePNG].([]byte); ok {
			markup = imageTag("image/png", png, "plot")
		}
		page.WriteString("<div>" + markup + "</div>")
	}
	return page.String()
}
