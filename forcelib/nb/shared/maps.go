package shared

import (
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"example.org/spikeforce/forcelib/figure"
	"example.org/spikeforce/forcelib/nb"
	"example.org/spikeforce/forcelib/paper"
	"example.org/spikeforce/forcelib/signals"
	"example.org/spikeforce/forcelib/sweep"
)

// tuneLabel names the one target of the maps that is not a sine.
const tuneLabel = "Ode to Joy"

// Maps are the saved results of Figure S4, S5 or S6. Each target and synapse has one map, over G and Q.
type Maps struct {
	Sweep sweep.Sweep // the paper's whole mesh
	Table sweep.Table // the points of it that have been run
	Paper sweep.Table // the paper's Table S2, for this model
}

// LoadMaps reads a table that force sweep has made for a model of [paper.Maps].
func LoadMaps(model, path string) Maps {
	return Maps{
		Sweep: nb.Must(paper.Maps(model, paper.Mesh{}, paper.Mesh{})),
		Table: LoadTable(path),
		Paper: LoadTable("data/table_s2.csv").Where("model", model),
	}
}

// LoadTable reads a sweep's table, named as for [nb.Path]. It refuses one with points that have not been run,
// as a map would show them like networks that ran away.
func LoadTable(path string) sweep.Table {
	table := nb.Must(sweep.Load(nb.Path(path)))
	missing := len(table.Where("status", "missing").Rows)
	if missing > 0 {
		nb.Do(fmt.Errorf("%s lacks %d of its %d points: finish the sweep", path, missing, len(table.Rows)))
	}
	return table
}

// One is the rows of one map.
func (m Maps) One(target, synapse string) sweep.Table { return mapIn(m.Table, target, synapse) }

func mapIn(t sweep.Table, target, synapse string) sweep.Table {
	rows := t.Where("target", target).Where("synapse", synapse)
	if len(rows.Rows) == 0 {
		nb.Do(fmt.Errorf("the table has no map for the target %q and the synapse %q", target, synapse))
	}
	return rows
}

// Lowest is the lowest value in a column of one map. If all its networks ran away it is 0, which is worse than silence.
func (m Maps) Lowest(target, synapse, column string) float64 {
	return slices.Min(append(m.One(target, synapse).Numbers(column), 0))
}

// Reported is the lowest error of one map in the paper.
func (m Maps) Reported(target, synapse string) float64 {
	return mapIn(m.Paper, target, synapse).Numbers("log_l2")[0]
}

// CorrelationWithPaper is the correlation of our lowest errors with the paper's, over all the maps.
func (m Maps) CorrelationWithPaper() float64 {
	var ours, theirs []float64
	for _, row := range m.Paper.Rows {
		ours = append(ours, m.Lowest(row["target"], row["synapse"], "log_l2"))
		theirs = append(theirs, m.Reported(row["target"], row["synapse"]))
	}
	return stat.Correlation(ours, theirs, nil)
}

// RegionGrowth is how much larger a target's [Region] is with one synapse than with another, in per cent of a map.
func (m Maps) RegionGrowth(target, with, against string) float64 {
	return m.Region(target, with).Size() - m.Region(target, against).Size()
}

// Comparison is Table S2. Each cell has our lowest error, the paper's, and our lowest aligned error.
func (m Maps) Comparison() nb.Table {
	table := nb.Table{{"Target"}}
	synapses := m.Table.Labels("synapse")
	for _, synapse := range synapses {
		table[0] = append(table[0], synapse)
	}
	for _, target := range m.Table.Labels("target") {
		row := []any{target}
		for _, synapse := range synapses {
			plain, aligned := m.Lowest(target, synapse, "log_l2"), m.Lowest(target, synapse, "aligned_log_l2")
			row = append(row, fmt.Sprintf("%.2f, %.2f, %.2f", plain, m.Reported(target, synapse), aligned))
		}
		table = append(table, row)
	}
	return table
}

// Overview draws a measure for every map, on colours from −4 to 0. So that the sines can be compared,
// each is drawn on the values of G and Q that they all have.
func (m Maps) Overview(measure string) *figure.Figure {
	return nb.Must(m.evenMeshes().Heatmap("g", "q", measure)).ColorRange(-4, 0)
}

// evenMeshes is the table without the points of a sine's map that another sine's map lacks.
func (m Maps) evenMeshes() sweep.Table {
	sines := map[[2]string]bool{} // by target and synapse
	points := map[[2]string]int{} // how many of those maps have each G and Q
	for _, row := range m.Table.Rows {
		if row["target"] != tuneLabel {
			sines[[2]string{row["target"], row["synapse"]}] = true
			points[[2]string{row["g"], row["q"]}]++
		}
	}
	table := m.Table
	table.Rows = slices.DeleteFunc(slices.Clone(table.Rows), func(row sweep.Row) bool {
		return row["target"] != tuneLabel && points[[2]string{row["g"], row["q"]}] < len(sines)
	})
	return table
}

// Best runs the network with the lowest error for each target again, and draws the start of its test.
func (m Maps) Best(targets ...string) *figure.Figure {
	var panels []*figure.Figure
	for _, target := range targets {
		row, _, err := m.Table.Where("target", target).Lowest("log_l2")
		nb.Do(err)
		e := nb.Must(m.Sweep.Experiment(row))
		e.Test = min(e.Test, 5*signals.Period(e.Target), 4*time.Second)
		output := nb.Run(e).TestOutput()
		panels = append(panels, figure.Timeline("Output").Height(2.6).
			Title(fmt.Sprintf("%s, %s: G = %s, Q = %s", target, row["synapse"], row["g"], row["q"])).
			Series(signals.Sample(e.Target, output), figure.Grey, figure.Weight(2), figure.Label("Target")).
			Series(output, figure.Label("Network")))
	}
	return figure.Grid(2, panels...)
}

// A Region is the points of one map at which the network has learned: its aligned error has under a tenth of the
// target's power. Each point is given by its row and column.
type Region struct {
	points        map[[2]int]bool
	rows, columns int
}

// Region finds where the networks of one map have learned.
func (m Maps) Region(target, synapse string) Region {
	silence := math.Log(math.Sqrt(0.5)) // the error of an output of 0, against a sine
	if target == tuneLabel {
		silence = math.Log(math.Sqrt(0.1)) // One of its five components sounds at a time.
	}
	table := m.One(target, synapse)
	gs, qs := table.Labels("g"), table.Labels("q")
	region := Region{points: map[[2]int]bool{}, rows: len(gs), columns: len(qs)}
	for _, row := range table.Rows {
		aligned, scored := row.Number("aligned_log_l2")
		if scored && aligned < silence+math.Log(math.Sqrt(0.1)) {
			region.points[[2]int{slices.Index(gs, row["g"]), slices.Index(qs, row["q"])}] = true
		}
	}
	return region
}

// Size is the region's share of its map, in per cent.
func (r Region) Size() float64 { return 100 * float64(len(r.points)) / float64(r.rows*r.columns) }

// Joined is the share of the region that lies in its largest piece, in per cent, or 0 if the region is empty.
// Points are joined by their sides, and not by their corners.
func (r Region) Joined() float64 {
	seen := map[[2]int]bool{}
	var piece func(i, j int) int
	piece = func(i, j int) int {
		point := [2]int{i, j}
		if !r.points[point] || seen[point] {
			return 0
		}
		seen[point] = true
		return 1 + piece(i-1, j) + piece(i+1, j) + piece(i, j-1) + piece(i, j+1)
	}
	largest := 0
	for point := range r.points {
		largest = max(largest, piece(point[0], point[1]))
	}
	return 100 * float64(largest) / float64(max(1, len(r.points)))
}

// Border is the length of the region's border within its map, over the length that as many points would have if they
// were scattered at random. A large region is nearly always joined, but only an orderly one has a short border.
func (r Region) Border() float64 {
	pairs, unlike := 0.0, 0.0
	for i := range r.rows {
		for j := range r.columns {
			for _, next := range [][2]int{{i + 1, j}, {i, j + 1}} {
				if next[0] == r.rows || next[1] == r.columns {
					continue
				}
				pairs++
				if r.points[next] != r.points[[2]int{i, j}] {
					unlike++
				}
			}
		}
	}
	share := r.Size() / 100
	return unlike / (pairs * 2 * share * (1 - share))
}
