package acceptance

import (
	"crypto/sha256"
	"encoding/base64"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

// onAHub tries the playground as JupyterHub serves it: under a base URL, behind a proxy, by another host's name.
func onAHub(t *testing.T, checkout string) {
	playground := filepath.Join(checkout, "notebooks", "tutorials", "playground.ipynb")
	page := must(url.Parse(startLab(t, checkout, playground, "--ServerApp.base_url=/user/student/",
		"--ServerApp.use_redirect_file=False", "--ServerApp.allow_remote_access=True")))
	proxy := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: page.Host})

	// Each visit has a workspace of its own, so that it starts with only the playground open.
	visit := func(t *testing.T, hub *httptest.Server, workspace string, options ...chromedp.ExecAllocatorOption) lab {
		t.Cleanup(hub.Close)
		path := strings.Replace(page.RequestURI(), "/lab/", "/lab/workspaces/"+workspace+"/", 1)
		l := browse(t, strings.Replace(hub.URL, "127.0.0.1", hubName, 1)+path, options...)
		l.awaitNotebook("playground.ipynb")
		l.runAll()
		l.await("the first setting", `said().includes("Q = 5000. learned") && pictures().length == 1`)
		return l
	}
	t.Run("HTTPS", func(t *testing.T) {
		hub := httptest.NewTLSServer(proxy)
		key := sha256.Sum256(hub.Certificate().RawSubjectPublicKeyInfo)
		trusted := chromedp.Flag("ignore-certificate-errors-spki-list", base64.StdEncoding.EncodeToString(key[:]))
		visit(t, hub, "https", trusted).moveASlider("hub-https")
	})
	t.Run("HTTP", func(t *testing.T) { visit(t, httptest.NewServer(proxy), "http").moveASlider("hub-http") })
	t.Run("a proxy that refuses GoNB's socket", func(t *testing.T) {
		strict := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if strings.HasSuffix(r.URL.Path, "/channels") && !r.URL.Query().Has("session_id") { // JupyterLab's has one.
				http.Error(w, "refused", http.StatusForbidden)
				return
			}
			proxy.ServeHTTP(w, r)
		})
		l := visit(t, httptest.NewServer(strict), "strict")
		l.await("the reason, and the rest of the notebook",
			`idle() && said().includes("No controls") && said().includes("holds")`)
		l.screenshots("hub-refused", `pictures()[0]`)
	})
}

func (l lab) moveASlider(screenshot string) {
	const q = `all("input[type=range]")[1]`
	if l.eval(`!!`+q) != "true" {
		l.Fatalf("there are no controls. The outputs are:\n%s", l.eval("said()"))
	}
	l.clickAt(q, 0.6)
	l.await("a plot at the next Q", `said().includes("Q = 7500.") && pictures().length == 1`)
	l.screenshots(screenshot, q)
	l.click(".jp-OutputArea button", "Done")
	l.await("the rest of the notebook", `idle() && said().includes("holds")`)
}
