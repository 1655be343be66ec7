package main

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io/fs"
	"strings"
)

// A claim is a row of nb.Check's table.
type claim struct {
	Claim, Paper, Unit, Want, Verdict, Reason, Spread string
	Ours                                              float64
}

// A notebook is what its saved outputs hold.
type notebook struct {
	path, title string
	claims      []claim // those of the paper
	ownChecks   int
	pictures    [][]byte
}

// text is a string in a notebook's file, where it may be cut into lines.
type text string

func (t *text) UnmarshalJSON(data []byte) error {
	var lines []string
	if json.Unmarshal(data, &lines) != nil {
		return json.Unmarshal(data, (*string)(t))
	}
	*t = text(strings.Join(lines, ""))
	return nil
}

func read(project fs.FS, path string) (notebook, error) {
	var file struct {
		Cells []struct {
			Source  text
			Outputs []struct {
				Data struct {
					PNG    text `json:"image/png"`
					Checks *struct {
						PaperSize bool `json:"paper_size"`
						Claims    []claim
					} `json:"application/vnd.spikeforce.checks+json"`
				}
			}
		}
	}
	data, err := fs.ReadFile(project, path)
	if err == nil {
		err = json.Unmarshal(data, &file)
	}
	if err != nil {
		return notebook{}, fmt.Errorf("%s: %w", path, err)
	}
	n := notebook{path: path}
	var all []claim
	for _, cell := range file.Cells {
		for _, output := range cell.Outputs {
			checks := output.Data.Checks
			if checks != nil && checks.PaperSize {
				all = append(all, checks.Claims...)
			}
			if png, err := base64.StdEncoding.DecodeString(string(output.Data.PNG)); err == nil && len(png) > 0 {
				n.pictures = append(n.pictures, png)
			}
		}
	}
	for _, c := range all {
		switch {
		case c.Verdict == "failed":
			return n, fmt.Errorf("%s has a saved check that failed: %s", path, c.Claim)
		case c.Paper == "":
			n.ownChecks++
		default:
			n.claims = append(n.claims, c)
		}
	}
	if len(all) == 0 {
		return n, fmt.Errorf("%s has no saved checks at the paper's size: run scripts/run-notebooks --paper --refresh on it", path)
	}
	heading, _, _ := strings.Cut(string(file.Cells[0].Source), "\n")
	n.title = strings.TrimPrefix(heading, "# ")
	return n, nil
}
