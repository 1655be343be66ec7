package nb

import (
	"crypto/rand"
	_ "embed"
	"encoding/json"
	"fmt"
	"html"
	"time"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/comms"
	"github.com/janpfeifer/gonb/gonbui/dom"
	"github.com/janpfeifer/gonb/gonbui/widgets"
)

// A widgetPanel is a [panel] of GoNB's widgets, in the element of the page that has its id.
type widgetPanel struct{ *transient }

// socketScript must be in the page before GoNB first connects to it, which any use of package comms makes it do.
//
//go:embed socket.js
var socketScript string

// connect gives a panel, or nil if no browser answers: GoNB's widgets would wait for one for ever.
// Tests replace it.
var connect = func() panel {
	if !gonbui.IsNotebook {
		return nil
	}
	const attempts = 3 // On a busy machine GoNB may give up on its first connection.
	p, answer := widgetPanel{newTransient()}, make(chan struct{}, attempts)
	const style = "display:flex;flex-wrap:wrap;align-items:center;gap:0.5em 2em;margin:0.5em 0"
	// JupyterLab would take the arrow keys for its own shortcuts.
	p.draw(fmt.Sprintf(`<script>%s</script><div id="%s" onkeydown="event.stopPropagation()" style="%s"></div>`,
		socketScript, p.id, style))
	comms.Subscribe("/"+p.id, func(string, int) { answer <- struct{}{} })
	for range attempts {
		comms.Start()
		dom.TransientJavascript(fmt.Sprintf(`if (document.getElementById(%q)) globalThis.gonb_comm?.send(%q, 1)`, p.id, "/"+p.id))
		select {
		case <-answer:
			return p
		case <-time.After(2 * time.Second):
		}
	}
	p.close()
	display(notice("No controls", "this page could not connect to the cell, so here is the first setting. "+
		"To see another, change the controls' starting values in the code, and run the cell again."))
	return nil
}

func (p widgetPanel) add(c *control, moved func(int)) {
	id, start := rand.Text(), int(c.place.Load())
	comms.Subscribe("/"+id, func(_ string, place int) { moved(place) })
	row := fmt.Sprintf(`<span>%s</span><span id="%s" style="display:flex"></span>`, html.EscapeString(c.label), id)
	const style = `style="display:flex;align-items:center;gap:0.5em"`
	if !c.slider {
		options := make([]string, len(c.options))
		for k, option := range c.options {
			options[k] = html.EscapeString(option)
		}
		dom.Append(p.id, "<label "+style+">"+row+"</label>")
		widgets.Select(options).WithAddress("/" + id).AppendTo(id).Done()
		return
	}
	readout := html.EscapeString(fmt.Sprintf("this.lastChild.textContent = %s[event.target.value]", Must(json.Marshal(c.options))))
	dom.Append(p.id, fmt.Sprintf(`<label %s oninput="%s">%s<b style="min-width:2.5em">%s</b></label>`, style, readout, row, c.options[start]))
	widgets.Slider(0, len(c.options)-1, start).WithAddress("/" + id).AppendTo(id).Done()
}

func (p widgetPanel) button(label string, pressed func()) {
	id := rand.Text()
	dom.Append(p.id, `<span id="`+id+`" style="order:1"></span>`)
	comms.Subscribe("/"+id, func(_ string, clicks int) {
		if clicks > 0 {
			pressed()
		}
	})
	widgets.Button(html.EscapeString(label)).WithAddress("/" + id).AppendTo(id).Done()
}

func (p widgetPanel) close() { p.erase() }
