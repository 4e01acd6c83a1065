package main

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/google/uuid"
)

const (
	samplePassword = "a sample phrase for the benchmark"
	// sessionsInUse is how many sessions of one kind a load takes turns with.
	sessionsInUse = 10_000
)

// person is a sample user, of whom everything follows from their number.
type person int

// The first two are the admins that the benchmark acts as.
const (
	apiAdmin person = iota
	browserAdmin
)

func (p person) id() (id uuid.UUID) {
	id[6], id[8] = 0x70, 0x80
	binary.BigEndian.PutUint32(id[12:], uint32(p))
	return id
}

func (p person) role() string {
	switch {
	case p <= browserAdmin:
		return "admin"
	case p.isStaff():
		return "legal"
	}
	return "borrower"
}

// isStaff is true for one in five, who have a passkey.
func (p person) isStaff() bool { return p%10 < 2 }

func (p person) usesBrowser() bool { return p%2 == 1 }

func (p person) token() string { return fmt.Sprintf("sample-session-%d", p) }
func (p person) pass() string  { return fmt.Sprintf("sample-pass-%d", p) }

var syllables = strings.Fields(`ba be bri ca chi co da del do fa fen ga gor ha hil ja ka kin la le lo ma mi mor
	na ni no pa per qui ra ri ro sa sen sho ta ter to va vi wa wen ya zo an el in or ul`)

// names are made of syllables, so that a search meets as many near misses as among real ones.
func (p person) names() (given, family string) {
	random := rand.New(rand.NewPCG(1, uint64(p)))
	next := func() string { return syllables[random.IntN(len(syllables))] }
	return next() + next(), next() + next() + next()
}

func (p person) name() string {
	given, family := p.names()
	return strings.ToUpper(given[:1]) + given[1:] + " " + strings.ToUpper(family[:1]) + family[1:]
}

func (p person) email() string {
	given, family := p.names()
	return fmt.Sprintf("%s.%s%d@sample.example", given, family, p)
}

// pick returns the same few of all the users in every run.
func pick(users int, wanted func(person) bool) (picked []person) {
	for _, n := range rand.New(rand.NewPCG(2, 0)).Perm(users) {
		if wanted(person(n)) && len(picked) < sessionsInUse {
			picked = append(picked, person(n))
		}
	}
	return picked
}
