package mask

import (
	"net/netip"
	"strings"
)

// Withheld stands for a value of which nothing may be shown.
const Withheld = "•••"

// Email keeps the first letter and the domain.
func Email(email string) string {
	local, domain, ok := strings.Cut(email, "@")
	if !ok || local == "" {
		return Withheld
	}
	return string([]rune(local)[0]) + "***@" + domain
}

// Name keeps the initials.
func Name(name string) string {
	words := strings.Fields(name)
	for i, word := range words {
		words[i] = string([]rune(word)[0]) + "."
	}
	return strings.Join(words, " ")
}

// Text shows only whether there is any.
func Text(text string) string {
	if text == "" {
		return ""
	}
	return Withheld
}

// Phone keeps the last two digits.
func Phone(phone string) string { return Text(phone) + Tail(phone, 2) }

// Tail returns the last n characters, but never more than half.
func Tail(text string, n int) string {
	runes := []rune(text)
	return string(runes[len(runes)-min(n, len(runes)/2):])
}

// IP keeps the first two groups.
func IP(text *string) *string {
	if text == nil {
		return nil
	}
	ip, err := netip.ParseAddr(*text)
	switch {
	case err != nil:
		return new(Withheld)
	case ip.Is4():
		return new(strings.Join(strings.Split(ip.String(), ".")[:2], ".") + ".*.*")
	}
	return new(ip.StringExpanded()[:len("0000:0000:")] + "*")
}
