// Scorecard writes what the documents take from the notebooks' saved outputs:
// docs/scorecard.md, and the README's count and gallery. Run it in the project's root.
package main

import (
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path"
	"regexp"
	"strings"

	"example.org/spikeforce/forcelib/internal/system/atomicfile"
)

// gallery says which picture of which notebook, counted from 0, each file of docs/gallery is.
var gallery = map[string]struct {
	notebook string
	picture  int
}{
	"boundaries.png": {"figS10", 1},
	"lorenz.png":     {"figS09", 0},
	"song.png":       {"figS17", 1},
}

// thatMatter are the differences with which the scorecard opens.
var thatMatter = []difference{
	{"fig1_", "E: spectral radius after learning, over that before"},
	{"fig5", "Trained without an HDTS"},
	{"figS01", "Izhikevich: onset, G"},
	{"figS10", "Sine: accuracy on held-out points"},
	{"figS13", "Mean rate in the test"},
	{"figS18", "Kinds of neuron, of 3, whose best frequency is 8 to 16 Hz"},
}

var countInREADME = regexp.MustCompile(`Of \d+ claims of the paper, \d+ are reproduced and \d+ differ\.`)

func main() {
	log.SetFlags(0)
	files, err := generate(os.DirFS("."))
	if err != nil {
		log.Fatal(err)
	}
	for name, data := range files {
		if err := atomicfile.WriteBytes(name, data); err != nil {
			log.Fatal(err)
		}
	}
}

// generate gives the contents that each file should have.
func generate(project fs.FS) (map[string][]byte, error) {
	paths, _ := fs.Glob(project, "notebooks/*/fig*.ipynb")
	readme, err := fs.ReadFile(project, "README.md")
	if err != nil || len(paths) == 0 || !countInREADME.Match(readme) {
		return nil, errors.New("run this in the project's root, whose README has the count of claims")
	}
	files := map[string][]byte{}
	notebooks := make([]notebook, len(paths))
	for k, name := range paths {
		if notebooks[k], err = read(project, name); err != nil {
			return nil, err
		}
		for file, from := range gallery {
			if pictures := notebooks[k].pictures; strings.HasPrefix(path.Base(name), from.notebook) && from.picture < len(pictures) {
				files["docs/gallery/"+file] = pictures[from.picture]
			}
		}
	}
	if len(files) < len(gallery) {
		return nil, fmt.Errorf("the saved outputs have %d of the gallery's %d pictures", len(files), len(gallery))
	}
	files["docs/scorecard.md"], err = page(notebooks, thatMatter)
	if err != nil {
		return nil, err
	}
	files["README.md"] = countInREADME.ReplaceAllLiteral(readme, []byte(summary(notebooks)))
	return files, nil
}
