package tabular

import "cmp"

// headerWithin is how many rows are tried as the header.
const headerWithin = 25

// candidate is the likeliest header in one way of reading a file.
type candidate struct {
	header Row
	score  int
	rows   source
	// fault is what stopped the search.
	fault error
}

// compare puts known names first, and then width, since a title fills one cell.
func (c candidate) compare(other candidate) int {
	if c.score > 0 || other.score > 0 {
		return cmp.Compare(c.score, other.score)
	}
	return cmp.Compare(len(c.header.Cells), len(other.header.Cells))
}

func findHeader(rows source, recognize func([]string) int) candidate {
	best, tried := candidate{rows: rows}, 0
	for row, err := range rows {
		if err != nil {
			best.fault = err
			break
		}
		if next := (candidate{header: row, score: recognize(row.Cells), rows: rows}); next.compare(best) > 0 {
			best = next
		}
		if tried++; tried == headerWithin {
			break
		}
	}
	return best
}

func (c candidate) table(format Format, closer func() error) (*Table, error) {
	if len(c.header.Cells) == 0 {
		return nil, cmp.Or(c.fault, refuse("The file is empty."))
	}
	return &Table{Format: format, Header: c.header, rows: c.rows, close: closer}, nil
}
