package ledger

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"maps"
	"math/big"
	"slices"
	"strings"
)

// encoding is the canonical form. It is our own and not JSON, which has many
// ways to write one value.
type encoding []byte

func (e encoding) count(n int) encoding { return binary.BigEndian.AppendUint32(e, uint32(n)) }

func (e encoding) texts(texts ...string) encoding {
	for _, text := range texts {
		e = append(e.count(len(text)), text...)
	}
	return e
}

// value takes what DecodeDetails returns.
func (e encoding) value(value any) encoding {
	switch v := value.(type) {
	case string:
		return append(e, 's').texts(v)
	case json.Number:
		return append(e, '#').texts(fraction(string(v)))
	case bool:
		if v {
			return append(e, 't')
		}
		return append(e, 'f')
	case []any:
		e = append(e, '[').count(len(v))
		for _, item := range v {
			e = e.value(item)
		}
		return e
	case map[string]any:
		e = append(e, '{').count(len(v))
		for _, key := range slices.Sorted(maps.Keys(v)) {
			e = e.texts(key).value(v[key])
		}
		return e
	}
	return append(e, 'n')
}

// fraction writes a number in lowest terms, since PostgreSQL gives 1e3 back as 1000.
func fraction(number string) string {
	// No event holds a long exponent, and expanding one would take any amount of memory.
	if _, exponent, _ := strings.Cut(strings.ToLower(number), "e"); !strings.ContainsAny(number, "-.eE") || len(exponent) > len("+308") {
		return number
	}
	if exact, ok := new(big.Rat).SetString(number); ok {
		return exact.RatString()
	}
	return number
}

// DecodeDetails reads an event's details without rounding their numbers. What is
// no JSON object, which only tampering can store, is kept as text.
func DecodeDetails(text []byte) (details map[string]any) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	if decoder.Decode(&details) != nil || details == nil {
		return map[string]any{"unreadable": string(text)}
	}
	return details
}
