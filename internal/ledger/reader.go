package ledger

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io"
)

// longestLine is far above the largest event, which is a policy of a megabyte.
const longestLine = 64 << 20

// lineReader reads an export, also one that is gzipped or has Windows line ends.
type lineReader struct {
	scanner *bufio.Scanner
	number  int
	// written is the buffer in which each line is written again.
	written bytes.Buffer
}

func newLineReader(r io.Reader) (*lineReader, error) {
	buffered := bufio.NewReader(r)
	r = buffered
	if magic, _ := buffered.Peek(2); string(magic) == "\x1f\x8b" {
		unzipped, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, err
		}
		r = unzipped
	}
	scanner := bufio.NewScanner(r)
	scanner.Buffer(make([]byte, 64<<10), longestLine)
	return &lineReader{scanner: scanner}, nil
}

var errLine = errors.New("it is not as Gatehouse wrote it")

// next reads a line that is not blank, or returns io.EOF. The line must be just
// what its value encodes to: a field that is unknown or given twice would be
// read by a person and not verified.
func next[T any](r *lineReader, value *T) error {
	for r.scanner.Scan() {
		r.number++
		line := bytes.TrimSpace(bytes.TrimPrefix(r.scanner.Bytes(), []byte("\ufeff")))
		if len(line) == 0 {
			continue
		}
		decoder := json.NewDecoder(bytes.NewReader(line))
		decoder.UseNumber()
		r.written.Reset()
		if decoder.Decode(value) != nil || newEncoder(&r.written).Encode(value) != nil || !bytes.Equal(bytes.TrimSpace(r.written.Bytes()), line) {
			return errLine
		}
		return nil
	}
	if err := r.scanner.Err(); err != nil {
		return err
	}
	return io.EOF
}
