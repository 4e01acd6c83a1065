package geo

import (
	"cmp"
	"net/netip"
	"os"
	"strings"

	"github.com/oschwald/maxminddb-golang/v2"
)

// Places is an open file. A nil one knows no place.
type Places struct{ file *maxminddb.Reader }

// Open returns nil for an empty path. The file is read whole and not mapped, so
// that overwriting it with a newer one cannot crash the server.
func Open(path string) (*Places, error) {
	if path == "" {
		return nil, nil
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	file, err := maxminddb.OpenBytes(content)
	if err != nil {
		return nil, err
	}
	return &Places{file}, nil
}

// Place is as much as the file knows of where an address is.
type Place struct{ City, Country string }

func (p Place) String() string { return strings.Trim(p.City+", "+p.Country, ", ") }

type named struct {
	Code  string `maxminddb:"iso_code"`
	Names struct {
		English string `maxminddb:"en"`
	} `maxminddb:"names"`
}

// Find returns the zero Place for an address that the file does not hold.
func (p *Places) Find(address string) Place {
	ip, err := netip.ParseAddr(address)
	if p == nil || err != nil {
		return Place{}
	}
	var record struct {
		City    named `maxminddb:"city"`
		Country named `maxminddb:"country"`
	}
	if p.file.Lookup(ip.Unmap()).Decode(&record) != nil {
		return Place{}
	}
	return Place{record.City.Names.English, cmp.Or(record.Country.Names.English, record.Country.Code)}
}
