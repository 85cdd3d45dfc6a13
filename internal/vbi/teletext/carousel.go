package teletext

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"time"
)

// carousel sends every page in turn, in serial mode. All rounds have the same plan, so
// any field can be found without running through those before it.
type carousel struct {
	library  *library
	capacity Capacity
	clock    time.Duration // the time of day at field 0
	warn     func(error)

	pages   map[number][]subpage
	changed map[number]bool // in the round at origin
	plan    [][]slot        // by field of a round, which is whole frames
	// The plan has held since the field origin, which began the round with the number first.
	origin, first int64
	round         int64 // of the latest field, counted from origin
}

// slot is a line of the plan: a page's header, or one of its other packets.
type slot struct {
	page   number
	packet int
}

const header = -1

// NewCarousel returns the pages of TTI files and of folders of them. It looks for changes
// before each round, and calls warn for what it mends or leaves out.
func NewCarousel(paths []string, capacity Capacity, clock time.Duration, warn func(error)) (Source, error) {
	library, err := openLibrary(paths, warn)
	if err != nil {
		return nil, err
	}
	c := &carousel{library: library, capacity: capacity, clock: clock, warn: warn}
	c.replan()
	return c, nil
}

// replan gives each page the room of its longest subpage. A decoder needs 20 ms after a
// header to erase its page, so that ends a field.
func (c *carousel) replan() {
	before := c.pages
	c.pages, c.changed, c.plan = c.library.pages(), map[number]bool{}, [][]slot{nil}
	add := func(s slot) {
		last := len(c.plan) - 1
		c.plan[last] = append(c.plan[last], s)
		if s.packet == header || len(c.plan[last]) == c.capacity[last%2] {
			c.plan = append(c.plan, nil)
		}
	}
	closing := number(0x1FF) // a page ends only at the header of another
	for _, n := range slices.Sorted(maps.Keys(c.pages)) {
		c.changed[n], closing = !reflect.DeepEqual(before[n], c.pages[n]), n|0xFF
		longest := slices.MaxFunc(c.pages[n], func(a, b subpage) int { return len(a.rows) - len(b.rows) })
		for packet := header; packet < len(longest.rows); packet++ {
			add(slot{n, packet})
		}
	}
	add(slot{closing, header})
	c.plan = c.plan[:len(c.plan)&^1]
}

func (c *carousel) Field(n int64, lines []Packet) {
	length := int64(len(c.plan))
	if round := (n - c.origin) / length; round != c.round {
		c.round = round
		flaws, changed := c.library.refresh()
		flaws.Tell(c.warn)
		if changed {
			c.origin, c.first, c.round = c.origin+round*length, c.first+round, 0
			c.replan()
		}
	}
	clear(lines)
	for i, s := range c.plan[(n-c.origin)%int64(len(c.plan))] {
		switch page := c.subpage(s.page, c.first+c.round); {
		case s.packet == header:
			lines[i] = c.header(s.page, page, n)
		case s.packet < len(page.rows):
			lines[i] = page.rows[s.packet]
		}
	}
}

// subpage returns the one whose turn it is in a round, or nil for the closing header.
func (c *carousel) subpage(n number, round int64) *subpage {
	rounds := func(p subpage) int64 {
		if p.inRounds {
			return max(int64(p.stay), 1)
		}
		return max(int64(p.stay*fieldsInSecond+len(c.plan)/2)/int64(len(c.plan)), 1)
	}
	var cycle int64
	for _, p := range c.pages[n] {
		cycle += rounds(p)
	}
	for i, p := range c.pages[n] {
		round = round%cycle - rounds(p)
		if round < 0 {
			return &c.pages[n][i]
		}
	}
	return nil
}

// header has the decoder erase a page that is not what it was in the round before.
func (c *carousel) header(n number, page *subpage, field int64) Packet {
	subcode, s := uint32(subcodeBits), serial
	if page != nil {
		subcode, s = page.subcode, s|page.status
		if round := c.first + c.round; c.round == 0 && c.changed[n] || round > 0 && c.subpage(n, round-1) != page {
			s |= erase | update
		}
	}
	p := newPacket(n, 0)
	putNibbles(p[2:10], headerBits(n, subcode, s))
	now := time.Time{}.Add(c.clock + time.Duration(field/fieldsInSecond%(24*3600))*time.Second)
	putText(p[10:], now.AppendFormat(headerText(n), time.TimeOnly))
	return p
}

// headerText returns the 24 characters that come before the clock.
func headerText(n number) []byte { return fmt.Appendf(nil, "cvbsgen  %03X           \x03", uint32(n)) }

func (*carousel) Close() error { return nil }
