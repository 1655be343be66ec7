package table

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"example.org/spikeforce/forcelib/internal/system/memory"
)

// MaxWorkbookBytes is the most that a workbook may unpack to.
const MaxWorkbookBytes = 256 << 20

const maxCells = 1 << 24

var storedValues = excelize.Options{RawCellValue: true}

// ParseWorkbook is [Parse] for a sheet of an Excel workbook: the one that
// is named, or else the first with numbers. Its Parts are the sheets.
func ParseWorkbook(file io.Reader, o Options) (t *Table, err error) {
	sheets := new(Table)
	defer func() {
		if fault := recover(); fault != nil { // excelize does not check all that it reads.
			t, err = sheets, fmt.Errorf("damaged workbook: %v", fault)
		}
	}()
	book, err := excelize.OpenReader(file, excelize.Options{UnzipSizeLimit: MaxWorkbookBytes})
	if err != nil {
		return sheets, fmt.Errorf("damaged workbook: %w", err)
	}
	defer book.Close()
	sheets.Parts = book.GetSheetList()
	first := slices.IndexFunc(sheets.Parts, func(sheet string) bool { return hasNumbers(book, sheet) })
	if first < 0 {
		return sheets, errNoTable
	}
	k, err := sheets.choose("sheet", o.Part, first)
	if err != nil {
		return sheets, err
	}
	text, err := sheetText(book, sheets.Parts[k])
	if err != nil {
		return sheets, err
	}
	o.Part = ""
	t, err = Parse(text, o)
	t.Parts, t.Notes = sheets.Parts, append(sheets.Notes, t.Notes...)
	return t, err
}

// hasNumbers reports whether a sheet has enough numbers for a signal, or cannot be read.
func hasNumbers(book *excelize.File, sheet string) bool {
	const enough = 2
	numbers := 0
	err := eachRow(book, sheet, storedValues, func(cells []string) bool {
		numbers += row{cells: cells}.numbers()
		return numbers < enough
	})
	return numbers >= enough || err != nil
}

// sheetText is a sheet with tabs between its cells. Numbers have all their digits, however they are shown.
func sheetText(book *excelize.File, sheet string) (string, error) {
	clocks, err := clockColumns(book, sheet)
	if err != nil {
		return "", err
	}

	var text strings.Builder
	out := csv.NewWriter(&text)
	out.Comma = '\t'
	count := 0 // of cells, blank ones too
	fits := func() bool { return text.Len() <= MaxWorkbookBytes && count <= maxCells }
	err = eachRow(book, sheet, storedValues, func(cells []string) bool {
		for k, cell := range cells {
			cells[k] = strings.ReplaceAll(cell, "\n", " ")
			if clocks[k] {
				cells[k] = asClock(cells[k])
			}
		}
		out.Write(cells)
		count += len(cells)
		return fits()
	})
	out.Flush()
	if !fits() {
		return "", fmt.Errorf("its sheet has over %d cells, or over %s of text: save it as CSV",
			maxCells, memory.Text(MaxWorkbookBytes))
	}
	return text.String(), err
}

// eachRow calls visit with the cells of each row, until it returns false.
func eachRow(book *excelize.File, sheet string, o excelize.Options, visit func(cells []string) bool) error {
	rows, err := book.Rows(sheet)
	if err != nil {
		return fmt.Errorf("damaged workbook: %w", err)
	}
	defer rows.Close()
	for n := 0; rows.Next(); n++ {
		cells, err := rows.Columns(o)
		if err == nil && n > excelize.TotalRows {
			err = excelize.ErrMaxRows
		}
		if err != nil {
			return fmt.Errorf("damaged workbook: %w", err)
		}
		if !visit(cells) {
			break
		}
	}
	return rows.Error()
}

// clockColumns marks the columns that are shown as times of day, which Excel stores as numbers of days.
func clockColumns(book *excelize.File, sheet string) (map[int]bool, error) {
	const lookAt = 200 // rows
	var last []string
	n := 0
	err := eachRow(book, sheet, excelize.Options{}, func(cells []string) bool {
		if (row{cells: cells}).numbers() >= (row{cells: last}).numbers() {
			last = cells
		}
		n++
		return n < lookAt
	})
	clocks := map[int]bool{}
	for k, cell := range last {
		clocks[k] = strings.Contains(cell, ":")
	}
	return clocks, err
}

// asClock writes a number of days as a date and time, and leaves other text as it is.
func asClock(cell string) string {
	days, err := strconv.ParseFloat(cell, 64)
	if err != nil || !(math.Abs(days) < 1e5) {
		return cell
	}
	span := time.Duration(days * 24 * float64(time.Hour)).Round(10 * time.Microsecond)
	return time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC).Add(span).Format("2006-01-02 15:04:05.00000")
}
