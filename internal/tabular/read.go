package tabular

import (
	"bytes"
	"iter"
	"strings"
)

// Options says what a file cannot say about itself.
type Options struct {
	// Encoding is the code page of a text file. A byte-order mark overrules it.
	Encoding string
	// Sheet is the name of a workbook's sheet.
	Sheet string
	// Recognize scores a row as the header: 0 if it knows none of the names. It is
	// how the table is found among titles, notes, sheets and separators.
	Recognize func(cells []string) int
}

// Row is a row that is not blank. Its cells are trimmed.
type Row struct {
	// Line is where the row starts, as an editor or a spreadsheet numbers it.
	Line  int
	Cells []string
	// Overflows is true for a line of text with more values than the header has
	// names, which usually means that a stray separator has shifted them.
	Overflows bool
}

// Cell returns the value in a column, counted from 0.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Table is an open file.
type Table struct {
	Format Format
	Header Row

	rows  source
	close func() error
}

// source reads a file's rows from the top each time that it is ranged over.
type source = iter.Seq2[Row, error]

// Open finds the table in a file. What is wrong with the file is a *Refusal.
func Open(file []byte, o Options) (*Table, error) {
	switch {
	case len(file) > MaxBytes:
		return nil, tooLarge("is larger than 20 MB")
	case bytes.HasPrefix(file, []byte("PK\x03\x04")):
		return openWorkbook(file, o)
	case bytes.HasPrefix(file, []byte("\xd0\xcf\x11\xe0")):
		return nil, refuse("This is an old .xls workbook, or one with a password. Save it as .xlsx without a password, or as CSV.")
	}
	return openText(file, o)
}

// Close removes what a large workbook was unpacked to.
func (t *Table) Close() error { return t.close() }

// Rows yields the rows below the header, and ends at the first error.
func (t *Table) Rows() iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		count, size := 0, 0
		for row, err := range t.rows {
			if err == nil && row.Line <= t.Header.Line {
				continue
			}
			for _, cell := range row.Cells {
				size += len(cell)
			}
			if count++; count > MaxRows {
				err = tooManyRows()
			} else if size > 2*MaxBytes { // A workbook can repeat one long text in every cell.
				err = tooLarge("holds too much text")
			}
			row.Overflows = t.Format == CSV && len(row.Cells) > len(t.Header.Cells)
			if !yield(row, err) || err != nil {
				return
			}
		}
	}
}

// tidy makes a Row of raw cells. A blank one has no cells.
func tidy(line int, cells []string) (Row, error) {
	used := 0
	for i, cell := range cells {
		if cells[i] = unguard(strings.TrimSpace(cell)); cells[i] != "" {
			used = i + 1
		}
	}
	if used > MaxColumns {
		return Row{}, refuse("Line %d has more than %d columns. Remove those that are not needed.", line, MaxColumns)
	}
	return Row{Line: line, Cells: cells[:used]}, nil
}
