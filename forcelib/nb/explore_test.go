package nb

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/janpfeifer/gonb/gonbui/protocol"

	"example.org/spikeforce/forcelib"
)

// A user stands in for the browser.
type user struct {
	move   map[string]func(int)
	done   func()
	closed bool
}

func (u *user) add(c *control, moved func(int)) { u.move[c.label] = moved }
func (u *user) button(_ string, pressed func()) { u.done = pressed }
func (u *user) close()                          { u.closed = true }

func TestExploreRedrawsStopsStaleRunsAndOutlivesFailures(t *testing.T) {
	u := &user{move: map[string]func(int){}}
	realHeadless, realConnect := headless, connect
	defer func() { headless, connect = realHeadless, realConnect }()
	headless, connect = func() bool { return false }, func() panel { return u }

	var seen []string
	outputs, failure := cell(func() {
		Explore(func(c *Controls) {
			setting := fmt.Sprint(c.Select("Model", "a", "b"), c.Slider("G", 2, 1, 2, 4))
			switch seen = append(seen, setting); setting {
			case "a2":
				u.move["G"](7) // There is no such stop.
				u.move["G"](2)
				Must(watched(live{}, func(ctx context.Context, _ func(forcelib.Progress)) (int, error) {
					<-ctx.Done()
					return 0, nil
				}))
				t.Error("a stale run went on")
			case "a4":
				u.move["Model"](1)
				Do(errors.New("it <ran> away"))
			default:
				Note("the last")
				u.done()
			}
		})
	})
	if failure != "" || !slices.Equal(seen, []string{"a2", "a4", "b4"}) || !u.closed {
		t.Fatalf("drew %v, failed with %q, closed: %v", seen, failure, u.closed)
	}
	if all := fmt.Sprint(outputs); !strings.Contains(all, "it &lt;ran&gt; away") || strings.Contains(all, "interrupted") {
		t.Errorf("the outputs are %s", all)
	}
	kept := outputs[len(outputs)-2:]
	if kept[0][protocol.MIMETextPlain] != "the last" || kept[1][protocol.MIMETextPlain] != "Model  G\nb      4" {
		t.Errorf("the cell kept %v", kept)
	}
}

func TestExploreWithoutABrowserDrawsOnce(t *testing.T) {
	outputs, failure := cell(func() {
		Explore(func(c *Controls) { Note("%v %v", c.Select("Model", "a", "b"), c.Slider("G", 2, 1, 2, 4)) })
	})
	if failure != "" || len(outputs) != 2 || outputs[0][protocol.MIMETextPlain] != "a 2" {
		t.Errorf("got %v and the failure %q", outputs, failure)
	}
	for want, draw := range map[string]func(*Controls){
		"has no options":       func(c *Controls) { c.Select("Model") },
		"not among its values": func(c *Controls) { c.Slider("G", 3, 1, 2) },
		"cannot change them":   func(c *Controls) { c.Slider("G", 1, 1, 2); c.Slider("G", 1, 1) },
	} {
		if _, failure := cell(func() { Explore(draw) }); !strings.Contains(failure, want) {
			t.Errorf("the failure is %q, want %q in it", failure, want)
		}
	}
}
