package servicing

import (
	"cmp"
	"errors"
	"math/big"
	"regexp"
	"strings"
	"time"
)

// Money is an exact amount, in hundredths. In JSON it is a number of whole units.
type Money struct{ cents int64 }

// Cents returns an amount.
func Cents(n int64) Money { return Money{n} }

var (
	errMoney   = errors.New("an amount has at most 15 digits and 2 decimals, such as 1250.75")
	plainMoney = regexp.MustCompile(`^-?\d{1,40}(\.\d{1,40})?([eE][+-]?\d{1,2})?$`)
	// Commas count only as thousands, so that 12,50 is refused and not misread.
	groupedMoney = regexp.MustCompile(`^\d{1,3}(,\d{3})+(\.\d+)?$`)
)

// UnmarshalJSON reads a number, or a text that holds one, without a float.
func (m *Money) UnmarshalJSON(raw []byte) error {
	text := strings.ReplaceAll(strings.Trim(string(raw), `"`), " ", "")
	if groupedMoney.MatchString(text) {
		text = strings.ReplaceAll(text, ",", "")
	}
	if !plainMoney.MatchString(text) {
		return errMoney
	}
	n, _ := new(big.Rat).SetString(text)
	if n.Mul(n, big.NewRat(100, 1)); !n.IsInt() || !n.Num().IsInt64() {
		return errMoney
	}
	m.cents = n.Num().Int64()
	return nil
}

// MarshalJSON implements json.Marshaler.
func (m Money) MarshalJSON() ([]byte, error) { return []byte(m.String()), nil }

func (m Money) String() string { return big.NewRat(m.cents, 100).FloatString(2) }

// ShareOf returns how much of whole this is, for drawing only.
func (m Money) ShareOf(whole Money) float64 { return float64(m.cents) / float64(max(whole.cents, 1)) }

// Compare orders amounts.
func (m Money) Compare(other Money) int { return cmp.Compare(m.cents, other.cents) }

func (m Money) storable() bool { return m.cents >= 0 && m.cents < 1e17 }

// Date is a day, such as 2026-01-31.
type Date string

func (d Date) valid() bool {
	t, err := time.Parse(time.DateOnly, string(d))
	return err == nil && t.Year() >= 1900
}
