package picture

import (
	"cmp"
	"path/filepath"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Position says where a playlist has got to. It stays valid, and any goroutine may use it.
type Position struct {
	// Index is the number of the programme within its round, from 0; or −1 while there is none.
	Index int
	// Elapsed is how much of it has been shown. Length is 0 if it is not known, or endless.
	Elapsed, Length standard.Seconds

	at place
}

// Len returns the number of programmes in the round.
func (p Position) Len() int { return len(p.at.entries) }

// Title returns what a list calls programme i of the round, or else the name of its file.
func (p Position) Title(i int) string {
	if i < 0 || i >= p.Len() {
		return ""
	}
	e := p.at.entries[i]
	if e.Remote {
		return cmp.Or(e.Title, nameOf(e.Name))
	}
	return cmp.Or(e.Title, filepath.Base(nameOf(e.Name)))
}

// Position describes what Field last returned.
func (p *Playlist) Position() Position {
	c := p.playing
	if c == nil || c.isCard {
		return Position{Index: -1, at: p.next}
	}
	position := Position{Index: c.at.index, Elapsed: standard.Seconds(p.shown.field) * p.fieldPeriod, at: c.at}
	if c.frames != Endless {
		position.Length = standard.Seconds(c.frames*p.fields) * p.fieldPeriod
	}
	return position
}

// Jump cuts to programme i of the round, counted round and round. The one that is playing goes on until
// that has been opened, and then to the end of its frame. A pipe can be neither left nor gone back to.
func (p *Playlist) Jump(i int) {
	at := p.Position().at
	if count := len(at.entries); count > 0 && p.end == nil && !p.queue.checked.hasPipe() {
		p.queue.clear()
		at.index = (i%count + count) % count
		p.jumping, p.next = true, at
		p.queue.extend(at, 1, p.loops())
	}
}
