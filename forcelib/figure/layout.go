package figure

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
)

const (
	pageMargin vg.Length = 5
	partGap    vg.Length = 10
	closeGap   vg.Length = 3 // between panels that share an axis
)

// A block is a figure while it is laid out. Blocks are aligned by their inner
// rectangles, which hold the data; labels, headings and colour bars lie in the margins.
type block struct {
	*Figure
	axes     *axes // nil in a group
	blocks   []*block
	legend   []entry
	bar      *colorBar
	close    bool // it shares an axis with the block before it
	inner    vg.Rectangle
	contents margins // without the heading and colour bar
	margins
}

// A page is a whole figure, laid out.
type page struct {
	root  *block
	notes []string
	size  vg.Point
	seen  map[*Figure]bool
	count int // of panels
}

func layOut(f *Figure) (*page, error) {
	p := &page{seen: map[*Figure]bool{}}
	root, err := p.build(f)
	if err != nil {
		return nil, err
	}
	p.root, p.size.X = root, cmp.Or(f.width, 18*vg.Centimeter)
	lone := root
	for len(lone.blocks) == 1 {
		lone = lone.blocks[0]
		p.size.X = cmp.Or(f.width, lone.width, p.size.X)
	}
	if lone.axes != nil && !lone.axes.wide {
		p.size.X = cmp.Or(f.width, lone.width, 9*vg.Centimeter)
	}
	// Ticks depend on sizes, margins on ticks and sizes on margins: a few rounds settle them.
	for round := range 4 {
		if round > 0 {
			root.measure()
		}
		foot := pageMargin + root.bottom
		if note := p.note(); note != "" {
			foot += smallFace.height(note) + 4
		}
		width := p.size.X - 2*pageMargin - root.left - root.right
		height := root.naturalHeight(width)
		p.size.Y = foot + height + root.top + pageMargin
		if err := root.place(rect(pageMargin+root.left, foot, pageMargin+root.left+width, foot+height)); err != nil {
			return nil, err
		}
	}
	if p.size.Y > 150*vg.Centimeter {
		return nil, fmt.Errorf("it would be %.0f cm high, and the limit is 150", p.size.Y/vg.Centimeter)
	}
	return p, nil
}

func (p *page) note() string {
	return smallFace.wrap(strings.Join(p.notes, "\n"), p.size.X-2*pageMargin)
}

func (p *page) build(f *Figure) (*block, error) {
	switch {
	case f == nil:
		return nil, errors.New("a figure is nil")
	case f.err != nil:
		return nil, f.err
	case p.seen[f]:
		return nil, errors.New("one panel is used twice: methods change their figure, so make one for each place")
	case f.panel == nil && len(f.parts) == 0:
		return nil, errors.New("a row or column is empty")
	}
	p.seen[f] = true
	for note := range strings.SplitSeq(f.note, "\n") {
		if note != "" && !slices.Contains(p.notes, note) {
			p.notes = append(p.notes, note)
		}
	}
	b := &block{Figure: f}
	if f.panel != nil {
		p.count++
		var err error
		if b.axes, err = newAxes(f.panel); err != nil {
			return nil, fmt.Errorf("panel %d %q: %w", p.count, cmp.Or(f.letter, f.title, f.panel.y.label), err)
		}
		b.legend = b.axes.legend
	}
	for _, part := range f.parts {
		child, err := p.build(part)
		if err != nil {
			return nil, err
		}
		b.blocks = append(b.blocks, child)
	}
	b.shareAxes()
	b.shareLegend()
	return b, b.shareColors()
}

func (b *block) panels() (all []*axes) {
	if b.axes != nil {
		return []*axes{b.axes}
	}
	for _, child := range b.blocks {
		all = append(all, child.panels()...)
	}
	return all
}

// edge lists the panels along the left of a block, or along its bottom.
func (b *block) edge(left bool) (all []*axes) {
	switch {
	case b.axes != nil:
		return []*axes{b.axes}
	case b.row && left:
		return b.blocks[0].edge(left)
	case !b.row && !left:
		return b.blocks[len(b.blocks)-1].edge(left)
	}
	for _, child := range b.blocks {
		all = append(all, child.edge(left)...)
	}
	return all
}

// shareAxes leaves out the labels that a neighbour to the left, or below, repeats.
func (b *block) shareAxes() {
	for i := 1; i < len(b.blocks); i++ {
		before, after := b.blocks[i-1].edge(b.row), b.blocks[i].edge(b.row)
		same := func(p, q *axes) bool {
			if b.row {
				return p.y.repeats(&q.y) && !p.equal && !q.equal
			}
			return p.x.repeats(&q.x) && !p.equal && !q.equal
		}
		if b.blocks[i].letter != "" || !slices.EqualFunc(before, after, same) {
			continue
		}
		b.blocks[i].close = true
		for j := range before {
			if b.row {
				after[j].y.shared = true
			} else {
				before[j].x.shared = true
			}
		}
	}
}

// shareLegend takes over the legends of a group's parts, if one of them holds all the others.
func (b *block) shareLegend() {
	var longest []entry
	for _, child := range b.blocks {
		if len(child.legend) > len(longest) {
			longest = child.legend
		}
	}
	foreign := func(e entry) bool { return !slices.Contains(longest, e) }
	for i, child := range b.blocks {
		// The legend must not come to stand right above a panel that it says nothing about.
		spacer := child.axes != nil && len(child.axes.steps) == 0
		if len(child.legend) == 0 && !spacer && (b.row || i == 0) || slices.ContainsFunc(child.legend, foreign) {
			return
		}
	}
	for _, child := range b.blocks {
		b.legend, child.legend = longest, nil
	}
}

// heading breaks the title and legend into lines. The title sits at the given
// height above the legend's foot: beside the legend if there is room, else over it.
func (b *block) heading() (title string, legend [][]entry, titleAt, height vg.Length) {
	width := b.inner.Size().X
	title, legend = titleFace.wrap(b.title, width), legendLines(b.legend, width)
	height = vg.Length(len(legend)) * legendLine
	if title != "" && titleFace.width(title)+entryGap+legendWidth(b.legend) > width {
		titleAt = height
	}
	if height = max(height, titleAt+titleFace.height(title)); height > 0 {
		height++
	}
	return title, legend, titleAt, height
}

// measure works out the margins that the present sizes call for.
func (b *block) measure() {
	var m margins
	if b.axes != nil {
		m = b.axes.margins()
	}
	for _, child := range b.blocks {
		child.measure()
	}
	b.alignRows()
	for i, child := range b.blocks {
		first, last := i == 0, i == len(b.blocks)-1
		if !b.row || first {
			m.left = max(m.left, child.left)
		}
		if !b.row || last {
			m.right = max(m.right, child.right)
		}
		if b.row || first {
			m.top = max(m.top, child.top)
		}
		if b.row || last {
			m.bottom = max(m.bottom, child.bottom)
		}
	}
	b.contents = m
	_, _, _, heading := b.heading()
	m.top += heading
	if b.bar != nil {
		m.right += b.bar.width(b.inner.Size().Y)
		m.top = max(m.top, 3)
	}
	if b.letter != "" {
		m.top, m.left = max(m.top, letterFace.height(b.letter)), max(m.left, letterFace.width(b.letter)+5)
	}
	b.margins = m
}

// alignRows gives rows that are divided alike the same margins, so that their columns line up.
func (b *block) alignRows() {
	alike := func(p, q *block) bool { return cmp.Or(p.share, 1) == cmp.Or(q.share, 1) }
	for _, p := range b.blocks {
		for _, q := range b.blocks {
			if b.row || !p.row || !q.row || !slices.EqualFunc(p.blocks, q.blocks, alike) {
				continue
			}
			for i, cell := range p.blocks {
				cell.left, cell.right = max(cell.left, q.blocks[i].left), max(cell.right, q.blocks[i].right)
				cell.close = cell.close && q.blocks[i].close
			}
		}
	}
}

// gap is the distance between the inner rectangles of part i and the one before it.
func (b *block) gap(i int) vg.Length {
	if i == 0 {
		return 0
	}
	gap, before, after := partGap, b.blocks[i-1], b.blocks[i]
	if after.close {
		gap = closeGap
	}
	if b.row {
		return before.right + gap + after.left
	}
	return before.bottom + gap + after.top
}

// divide shares out the length of a group, whose width is given, among its parts.
func (b *block) divide(length, width vg.Length) []vg.Length {
	sizes := make([]vg.Length, len(b.blocks))
	var sum vg.Length
	for i, child := range b.blocks {
		if sizes[i] = vg.Length(cmp.Or(child.share, 1)); !b.row {
			sizes[i] = child.naturalHeight(width)
		}
		sum += sizes[i]
		length -= b.gap(i)
	}
	for i := range sizes {
		sizes[i] *= length / sum
	}
	return sizes
}

func (b *block) naturalHeight(width vg.Length) (height vg.Length) {
	switch {
	case b.height > 0:
		return b.height
	case b.axes != nil && b.axes.aspect > 0:
		return min(width*vg.Length(b.axes.aspect), 8*vg.Centimeter)
	case b.axes != nil && b.axes.equal:
		return min(width, 5*vg.Centimeter)
	case b.axes != nil:
		return b.axes.height
	case b.row:
		for i, w := range b.divide(width, width) {
			height = max(height, b.blocks[i].naturalHeight(w))
		}
		return height
	}
	for i, child := range b.blocks {
		height += b.gap(i) + child.naturalHeight(width)
	}
	return height
}

func (b *block) place(inner vg.Rectangle) error {
	b.inner = inner
	size := inner.Size()
	if !(size.X > 2 && size.Y > 2) {
		return errors.New("the labels leave no room for a panel: use fewer panels, or a larger Width or Height")
	}
	if b.axes != nil {
		b.axes.place(inner)
	}
	length, x, y := size.Y, inner.Min.X, inner.Max.Y
	if b.row {
		length = size.X
	}
	for i, l := range b.divide(length, size.X) {
		part := rect(inner.Min.X, y-b.gap(i)-l, inner.Max.X, y-b.gap(i))
		if b.row {
			part = rect(x+b.gap(i), inner.Min.Y, x+b.gap(i)+l, inner.Max.Y)
		}
		if err := b.blocks[i].place(part); err != nil {
			return err
		}
		x, y = part.Max.X, part.Min.Y
	}
	return nil
}

func (p *page) draw(c canvas) {
	c.fill(white, vg.Rectangle{Max: p.size}.Path())
	p.root.draw(c, xy(pageMargin, p.size.Y-pageMargin), 0)
	c.text(smallFace, p.note(), xy(pageMargin, pageMargin), 0, 0, muted)
}

// draw draws a block whose letter belongs at corner. Its y labels keep at least indent from the axes.
func (b *block) draw(c canvas, corner vg.Point, indent vg.Length) {
	c.text(letterFace, b.letter, corner, 0, 1, Black)
	title, legend, titleAt, height := b.heading()
	foot := b.inner.Max.Y + b.contents.top + 1
	c.text(titleFace, title, xy(b.inner.Min.X, foot+titleAt), 0, 0, Black)
	c.legend(legend, xy(b.inner.Max.X, foot))
	if b.bar != nil {
		b.bar.draw(c, b.inner.Max.X+b.contents.right, b.inner.Min.Y, b.inner.Max.Y)
	}
	if b.axes != nil {
		if b.axes.y.hidden {
			indent = 0
		}
		b.axes.draw(c, b.axes.box.Min.X-max(indent, b.contents.left))
	}
	for i, child := range b.blocks {
		at, in := xy(corner.X, corner.Y-height), max(indent, b.contents.left)
		if i > 0 && b.row {
			at.X, in = child.inner.Min.X-child.left, 0
		} else if i > 0 {
			at.Y = child.inner.Max.Y + child.top
		}
		child.draw(c, at, in)
	}
}
