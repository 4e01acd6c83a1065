package ledger

import (
	"errors"
	"fmt"
	"io"

	"golang.org/x/mod/sumdb/tlog"
)

// Fault is why an export does not verify.
type Fault struct {
	Line int
	Err  error
}

func (f *Fault) Error() string { return fmt.Sprintf("line %d: %v", f.Line, f.Err) }

// Verified describes an export that holds.
type Verified struct {
	Manifest
	Checkpoint Checkpoint
	// Events counts those within the dates, and Withheld their values that are not shown.
	Events, Withheld int64
}

// Verification reads an export in constant memory. The pages of one may be joined in a file.
type Verification struct {
	Key PublicKey
	// Earlier, if set, must lead to the export's checkpoint.
	Earlier *Checkpoint
	// Visit, if set, sees each event. They are proved only once Run has returned nil.
	Visit func(*Event) error

	lines    *lineReader
	verified Verified
	pages    int
	// reached is the root of the events up to the end of the last page.
	reached tlog.Hash
	joined  bool
	stopped error
}

// Run returns a *Fault unless the export holds, or the error of Visit.
func (v *Verification) Run(r io.Reader) (_ Verified, err error) {
	if v.lines, err = newLineReader(r); err != nil {
		return Verified{}, &Fault{1, err}
	}
	for err == nil {
		err = v.page()
	}
	switch {
	case v.stopped != nil:
		return Verified{}, v.stopped
	case !errors.Is(err, io.EOF):
		return Verified{}, &Fault{v.lines.number, err}
	case v.pages == 0:
		return Verified{}, &Fault{1, errors.New("the file is empty")}
	case v.Earlier != nil && !v.joined:
		return Verified{}, &Fault{1, fmt.Errorf("nothing in this export reaches back to the given checkpoint: export again with since=%d", v.Earlier.Size)}
	}
	return v.verified, nil
}

func (v *Verification) page() error {
	h, m, c, err := v.header()
	if err != nil {
		return err
	}
	var tree Tree
	if !tree.Extend(m.First, h.Before) {
		return errors.New("the proof is incomplete")
	}
	if v.pages > 1 && tree.Root() != v.reached {
		return errors.New("this page is of another log than the one before")
	}
	// What an earlier page proved of the checkpoint carries over only as far as its events.
	v.joined = v.joined && v.Earlier.Size <= m.First
	for err = v.compare(tree); err == nil && tree.Size < m.End; err = v.compare(tree) {
		if err := v.event(m, &tree); err != nil {
			return err
		}
	}
	if err != nil {
		return err
	}
	if v.reached = tree.Root(); !tree.Extend(c.Size, h.After) || tree.Root() != c.Root {
		return errors.New("the events do not add up to the signed checkpoint: one was rewritten, or their order changed")
	}
	return v.join(tree, h.Since)
}

func (v *Verification) header() (h header, m Manifest, c Checkpoint, err error) {
	if err = next(v.lines, &h); h.Version > exportVersion {
		return h, m, c, errors.New("a later Gatehouse wrote this export: verify it with that version")
	}
	if errors.Is(err, errLine) || err == nil && h.Version != exportVersion {
		return h, m, c, errors.New("this should be the first line of an export in JSON Lines, or the end of the file")
	}
	if err != nil {
		return h, m, c, err
	}
	if m, err = v.Key.manifest(h.Manifest); err != nil {
		return h, m, c, fmt.Errorf("the manifest does not hold: %w", err)
	}
	if c, err = v.Key.Checkpoint(h.Checkpoint); err != nil || c.Size != m.Size {
		return h, m, c, errors.New("the checkpoint is not the one that this key signed for this export")
	}
	all := &v.verified
	if v.pages++; v.pages == 1 {
		all.Manifest = m
	} else if m.First != all.End || !sameDates(m, all.Manifest) {
		return h, m, c, errors.New("this page does not follow the one before")
	}
	all.End, all.More, all.Masked, all.Checkpoint = m.End, m.More, all.Masked || m.Masked, c
	return h, m, c, nil
}

func sameDates(a, b Manifest) bool { return fmt.Sprint(a.From, a.To) == fmt.Sprint(b.From, b.To) }

func (v *Verification) event(m Manifest, tree *Tree) error {
	var e Event
	switch err := next(v.lines, &e); {
	case errors.Is(err, io.EOF):
		return fmt.Errorf("the file is cut off: events %d to %d are missing", tree.Size, m.End-1)
	case err != nil:
		return err
	case e.Index != tree.Size:
		return fmt.Errorf("event %d should come here, and not event %d: one was removed, added or moved", tree.Size, e.Index)
	}
	if leaf, err := e.Leaf(v.Key.Origin()); err != nil || leaf != e.Hash {
		return fmt.Errorf("event %d (%s) was altered", e.Index, e.ID)
	}
	if !m.permits(&e) {
		return fmt.Errorf("event %d (%s) was hidden after it was exported", e.Index, e.ID)
	}
	if tree.Add(e.Hash); !e.Outside {
		v.verified.Events++
		v.verified.Withheld += int64(len(e.Withheld))
	}
	if v.Visit != nil {
		v.stopped = v.Visit(&e)
	}
	return v.stopped
}

var errRewritten = errors.New("the log was rewritten after the given checkpoint was signed")

// compare looks at the earlier checkpoint if the tree has just its size.
func (v *Verification) compare(tree Tree) error {
	if v.Earlier == nil || v.Earlier.Size != tree.Size {
		return nil
	}
	if v.joined = true; v.Earlier.Root != tree.Root() {
		return errRewritten
	}
	return nil
}

// join tries a page's whole tree and its proofs on the earlier checkpoint.
func (v *Verification) join(tree Tree, since map[int64]tlog.TreeProof) error {
	if v.Earlier == nil {
		return nil
	}
	if v.Earlier.Size > tree.Size {
		return fmt.Errorf("the given checkpoint has %d events and the export's only %d: the log was cut off, or the export is the older of the two", v.Earlier.Size, tree.Size)
	}
	if proof, given := since[v.Earlier.Size]; given {
		if v.joined = true; tlog.CheckTree(proof, tree.Size, tree.Root(), v.Earlier.Size, v.Earlier.Root) != nil {
			return errRewritten
		}
	}
	return v.compare(tree)
}
