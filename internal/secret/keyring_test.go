package secret

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

func TestEnvelopeOpensOnlyWithItsKeyAndBinding(t *testing.T) {
	key := NewKey()
	envelope, err := Keys(key).Seal([]byte("plain text"), "row 1")
	if err != nil {
		t.Fatal(err)
	}
	if plain, err := Keys(NewKey(), key).Open(envelope, "row 1"); err != nil || string(plain) != "plain text" {
		t.Fatalf("Open = %q, %v", plain, err)
	}
	if _, err := Keys(key).Open(envelope, "row 2"); !errors.Is(err, ErrDamaged) {
		t.Errorf("another row: %v", err)
	}
	if _, err := Keys(NewKey()).Open(envelope, "row 1"); !errors.Is(err, ErrUnknownKey) {
		t.Errorf("another key: %v", err)
	}
	for i := range envelope {
		envelope[i] ^= 1
		if _, err := Keys(key).Open(envelope, "row 1"); err == nil {
			t.Errorf("opened with byte %d altered", i)
		}
		envelope[i] ^= 1
		if _, err := Keys(key).Open(envelope[:i], "row 1"); err == nil {
			t.Errorf("opened when cut to %d bytes", i)
		}
	}
}

func TestKeyTextRoundTripsAndStaysOutOfLogs(t *testing.T) {
	key := NewKey()
	if parsed, err := ParseKey(" " + key.Reveal() + "\n"); err != nil || parsed != key {
		t.Fatalf("ParseKey: %v", err)
	}
	if _, err := ParseKey("c2hvcnQ="); err == nil {
		t.Error("a short key was accepted")
	}
	if printed := fmt.Sprint(key); len(printed) != 2*keyIDSize || strings.Contains(key.Reveal(), printed) {
		t.Errorf("a key prints as %q", printed)
	}
}
