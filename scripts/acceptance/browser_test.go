package acceptance

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func TestBrowser(t *testing.T) {
	checkout := clone(t)
	t.Run("a student", func(t *testing.T) {
		l := openLab(t, checkout)
		l.runTheStartNotebook()
		l.unfoldASolution()
		l.play()
	})
	t.Run("a researcher", func(t *testing.T) {
		folder := filepath.Join(t.TempDir(), "my project")
		if err := os.Mkdir(folder, 0o777); err != nil {
			t.Fatal(err)
		}
		write(t, filepath.Join(folder, "mine.ipynb"), notebook(declarations, endless, short, ""))
		l := openLab(t, checkout, filepath.Join(folder, "mine.ipynb"))
		l.awaitNotebook("mine.ipynb")
		l.interruptAndGoOn()
		l.complete()
	})
	t.Run("a course", func(t *testing.T) { onAHub(t, checkout) })
}

// runAll first removes the saved outputs, so that what shows afterwards is new.
func (l lab) runAll() {
	l.menu("Edit", "Clear Outputs of All Cells")
	l.await("empty outputs", `pictures().length == 0`)
	l.menu("Run", "Run All Cells")
}

func (l lab) runTheStartNotebook() {
	l.awaitNotebook("00_start_here.ipynb")
	l.runAll()
	l.await("the plot and the check", `idle() && pictures().length == 1 && said().includes("holds")`)
	l.screenshots("start", `pictures()[0]`)
}

func (l lab) unfoldASolution() {
	l.click(".jp-MarkdownOutput a", "One neuron, one synapse")
	l.awaitNotebook("01_one_neuron.ipynb")
	const answer = `book.node.innerText.includes("growth :=")`
	l.screenshots("exercises", `all(".jp-InputPlaceholder")[0]`)
	if l.eval(answer) != "false" {
		l.Error("the solution is not folded")
	}
	l.click(".jp-InputPlaceholder .jp-Placeholder-content", "Solution 1")
	l.await("the solution", answer)
	l.click(".lm-TabBar-tabLabel", "00_start_here")
}

func (l lab) play() {
	l.click(".jp-MarkdownOutput a", "the playground")
	l.awaitNotebook("playground.ipynb")
	l.runAll()
	const plot = `pictures("[alt=plot]")[0]`
	l.await("the first plot", plot+` && said().includes("Q = 5000. learned")`)
	l.screenshots("playground", plot)
	const g, q = `all("input[type=range]")[0]`, `all("input[type=range]")[1]`

	l.eval(`globalThis.before = ` + plot + `.src`)
	l.clickAt(q, 0.6)
	l.await("a new plot at the next Q", plot+` && `+plot+`.src != before && said().includes("Q = 7500.") && said().includes("1.5")`)
	l.do(chromedp.KeyEvent(kb.ArrowRight))
	l.await("the slider to follow the arrow key", `said().includes("Q = 10000.")`)

	l.clickAt(g, 0.99)
	l.await("a runaway at the largest G", `said().includes("ran away") && !`+plot)
	l.screenshots("runaway", g)
	l.clickAt(g, 0.5)
	// The list that a selector opens is outside the page, and beyond the mouse's reach.
	l.eval(`(s => { s.selectedIndex = 1; s.dispatchEvent(new Event("change")) })(all(".jp-OutputArea select")[0])`)
	l.await("the LIF network", plot+` && said().includes("G = 0.04, Q = 20.")`)

	l.click(".jp-OutputArea button", "Done")
	l.await("the rest of the notebook", `idle() && pictures().length == 1 && all(".jp-OutputArea select").length == 0 && said().includes("holds")`)
}

const (
	declarations = `%noautoget
import (
	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/nb"
	"example.org/spikeforce/forcelib/signals"
)

var exp = forcelib.Experiment{
	Network: forcelib.Network{Neuron: forcelib.Izhikevich(), Size: 2000, G: 5e3, Q: 5e3},
	Target:  signals.Sine(5), Settle: 20 * time.Second, Train: time.Hour,
}`
	endless = "%%\nnb.Run(exp)"
	short   = "%%\nexp.Settle, exp.Train = time.Second, time.Second\nnb.Note(\"It fired at %.0f Hz.\", nb.Run(exp).TrainRate)"
)

func (l lab) runCell(index int) {
	l.eval(`(book.content.activeCellIndex = %d, jupyterapp.commands.execute("notebook:run-cell"), 0)`, index)
}

func (l lab) interruptAndGoOn() {
	const live, done = `pictures("[alt='live plot']")[0]`, `parseFloat(said().match(/: ([\d.]+) of 3620 s/)[1])`
	interrupt := func() {
		l.menu("Kernel", "Interrupt Kernel")
		l.await("the interrupt", `idle() && said().includes("interrupted") && pictures().length == 0`)
	}
	l.runCell(0)
	l.runCell(1)
	l.await("a live plot", live)
	l.eval(`globalThis.before = ` + live + `.src`)
	l.await("the live plot to move", live+`.src != before && `+done+` > 60`)
	l.screenshots("live", live)
	reached := l.eval(done)
	interrupt()
	l.screenshots("interrupted", `all(".jp-OutputArea")[1]`)

	l.runCell(1)
	l.await("progress", `globalThis.resumedAt = `+done)
	if l.eval(`resumedAt >= %s`, reached) != "true" {
		l.Errorf("the run had reached %s s, and went on from %s s", reached, l.eval("resumedAt"))
	}
	interrupt()
	l.runCell(2)
	l.await("the next cell", `idle() && /It fired at \d+ Hz/.test(said())`)
}

func (l lab) complete() {
	l.click(".jp-Cell:last-of-type .cm-content", "")
	l.do(chromedp.KeyEvent("var x = forcelib."))
	const offered = `[...document.querySelectorAll(".jp-Completer-item")].some(item => item.offsetParent && item.innerText.includes("Experiment"))`
	for range 3 { // On a busy machine the first request can run out of time while gopls reads the library.
		l.do(chromedp.KeyEvent(kb.Tab))
		if l.within(30*time.Second, offered) == nil {
			break
		}
	}
	l.await("a completion", offered)
	l.screenshot("completion-light")
}
