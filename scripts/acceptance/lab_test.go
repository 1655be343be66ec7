package acceptance

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
)

// patience only ends a test that hangs. Nothing here is timed.
const patience = 5 * time.Minute

// A lab is scripts/lab, open in Chromium.
type lab struct {
	*testing.T
	browser context.Context
}

// openLab goes to the page that scripts/lab asks the user's browser to open.
func openLab(t *testing.T, checkout string, args ...string) lab {
	t.Helper()
	return browse(t, startLab(t, checkout, args...))
}

// startLab runs scripts/lab until the test ends, and returns the page that it asks for.
func startLab(t *testing.T, checkout string, args ...string) string {
	t.Helper()
	temp := t.TempDir()
	opener, asked, logPath := filepath.Join(temp, "browser"), filepath.Join(temp, "browser.url"), filepath.Join(temp, "log")
	write(t, opener, "#!/bin/sh\necho \"$1\" >\"$0.url\"\n")
	server := command(t, temp, filepath.Join(checkout, "scripts", "lab"), append(args, "--LabApp.expose_app_in_browser=True")...)
	log := must(os.Create(logPath))
	server.Env, server.Stdout, server.Stderr = append(server.Env, "BROWSER="+opener), log, log
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	ended := make(chan struct{})
	go func() {
		server.Wait()
		close(ended)
	}()
	t.Cleanup(func() {
		server.Process.Signal(syscall.SIGTERM)
		<-ended
		if log.Close(); t.Failed() {
			t.Logf("scripts/lab said:\n%s", must(os.ReadFile(logPath)))
		}
	})
	var page []byte
	for setUp := time.After(3 * patience); !strings.HasSuffix(string(page), "\n"); page, _ = os.ReadFile(asked) {
		select {
		case <-ended:
			t.Fatal("scripts/lab ended")
		case <-setUp:
			t.Fatal("scripts/lab opened no browser")
		case <-time.After(200 * time.Millisecond):
		}
	}
	return strings.TrimSpace(string(page))
}

// hubName leads to loopback in the tests' browser, which takes it for another machine all the same.
const hubName = "hub.test"

// browse opens a page of JupyterLab in a browser that can reach nothing but loopback.
func browse(t *testing.T, page string, options ...chromedp.ExecAllocatorOption) lab {
	t.Helper()
	chromium, err := exec.LookPath("chromium")
	if err != nil {
		t.Fatal("Chromium is missing. On Debian: apt-get install chromium")
	}
	options = append(slices.Concat(chromedp.DefaultExecAllocatorOptions[:], options),
		chromedp.ExecPath(chromium), chromedp.NoSandbox, chromedp.WindowSize(1400, 1200), chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP "+hubName+" 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	allocator, stop := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stop)
	browser, stop := chromedp.NewContext(allocator)
	t.Cleanup(stop)
	// JupyterLab tells which notebook is in front by the focus, which a headless window lacks.
	if _, err := chromedp.Call(browser, emulation.SetFocusEmulationEnabled, emulation.SetFocusEmulationEnabledParams{Enabled: true}); err != nil {
		t.Fatal(err)
	}
	if err := chromedp.Do(browser, chromedp.Navigate(page)); err != nil {
		t.Fatal(err)
	}
	l := lab{t, browser}
	l.await("JupyterLab", `globalThis.jupyterapp && !document.querySelector("#jupyterlab-splash") && document.querySelector("#jp-MainMenu")`)
	return l
}

func (l lab) do(steps ...chromedp.Action[chromedp.Void]) {
	l.Helper()
	ctx, cancel := context.WithTimeout(l.browser, patience)
	defer cancel()
	if err := chromedp.Do(ctx, steps...); err != nil {
		l.screenshot("failure")
		l.Fatal(err)
	}
}

// helpers are in scope for every script. book is the notebook in front, and all looks inside it.
const helpers = `const book = globalThis.jupyterapp?.shell.currentWidget;
	const all = selector => [...book.node.querySelectorAll(selector)];
	const said = () => all(".jp-OutputArea").map(area => area.innerText).join("\n");
	const pictures = (which = "") => all(".jp-OutputArea img" + which).filter(img => img.naturalWidth > 0);
	const idle = () => book.sessionContext.session?.kernel?.connectionStatus == "connected" && !all(".jp-InputPrompt").some(p => p.innerText.includes("*"));`

func (l lab) try(expression string) (string, error) {
	return chromedp.Run(l.browser, chromedp.Evaluate[string](fmt.Sprintf("(async () => { %s; return String(await (%s)) })()", helpers, expression), chromedp.EvalAwaitPromise))
}

// eval is the value of a JavaScript expression, as text.
func (l lab) eval(format string, args ...any) string {
	l.Helper()
	value, err := l.try(fmt.Sprintf(format, args...))
	if err != nil {
		l.Fatal(err)
	}
	return value
}

// within waits for an expression to be true. An error counts as false, as the page may be loading.
func (l lab) within(limit time.Duration, expression string) error {
	for deadline := time.Now().Add(limit); ; time.Sleep(100 * time.Millisecond) {
		value, err := l.try("!!(" + expression + ")")
		if value == "true" {
			return nil
		}
		if time.Now().After(deadline) {
			return cmp.Or(err, context.DeadlineExceeded)
		}
	}
}

// await fails the test unless an expression comes true.
func (l lab) await(what, format string, args ...any) {
	l.Helper()
	if err := l.within(patience, fmt.Sprintf(format, args...)); err != nil {
		l.screenshot("failure")
		outputs, _ := l.try("said()")
		l.Fatalf("gave up waiting for %s (%v). The outputs are:\n%s", what, err, outputs)
	}
}

// click uses the mouse on the first visible element that matches a selector and has the text.
func (l lab) click(selector, text string) {
	l.Helper()
	element := fmt.Sprintf(`[...document.querySelectorAll(%q)].find(e => e.offsetParent && e.innerText.includes(%q))`, selector, text)
	l.await(selector+" "+text, "%s", element)
	l.clickAt(element, 0.5)
}

// clickAt uses the mouse on an element, at a fraction of its width.
func (l lab) clickAt(element string, fraction float64) {
	l.Helper()
	var x, y float64
	fmt.Sscan(l.eval(`(e => { e.scrollIntoView({block: "nearest"}); const r = e.getClientRects()[0]; return (r.x + r.width*%g) + " " + (r.y + r.height/2) })(%s)`, fraction, element), &x, &y)
	l.do(chromedp.MouseEvent(chromedp.MouseMoved, x, y), chromedp.MouseClickXY(x, y))
}

func (l lab) menu(name, item string) {
	l.Helper()
	l.click(".lm-MenuBar-itemLabel", name)
	l.click(".lm-Menu-itemLabel", item)
}

func (l lab) awaitNotebook(name string) {
	l.Helper()
	l.await(name, `book.title.label == %q && idle()`, name)
}

// screenshots takes one in each theme, with an element in view.
func (l lab) screenshots(name, element string) {
	l.Helper()
	for _, theme := range []string{"Dark", "Light"} {
		l.eval(`jupyterapp.commands.execute("apputils:change-theme", {theme: "JupyterLab %s"})`, theme)
		l.await("the theme", `document.body.dataset.jpThemeName == "JupyterLab %s" && !document.querySelector("#jupyterlab-splash")`, theme)
		l.eval(`(%s).scrollIntoView({block: "center"})`, element)
		l.screenshot(name + "-" + strings.ToLower(theme))
	}
}

func (l lab) screenshot(name string) {
	folder := filepath.Join(root, ".out", "screenshots")
	png, err := chromedp.Run(l.browser, chromedp.CaptureScreenshot())
	if err == nil {
		err = os.MkdirAll(folder, 0o777)
	}
	if err == nil {
		err = os.WriteFile(filepath.Join(folder, name+".png"), png, 0o666)
	}
	if err != nil {
		l.Error(err)
	}
}
