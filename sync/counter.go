package sync

import (
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/standard"
)

// holdRange is how far from its due time a field sync is followed. It is more than a
// search allows, and less than the difference between 525 and 625 lines.
const holdRange = 0.15

// counter numbers the flywheel's lines, a field at a time. Like the vertical hold of
// a television, it goes by a field sync that comes at about the right time, and by
// its own count where there is none.
type counter struct {
	framing // number is the first queued line's
	queue   []reading
	given   int // lines at the head of the queue that have been numbered and given out

	fresh, unlocked bool
	missed          int  // field syncs in a row
	offBeat         bool // the last was half a line from its place
}

func newCounter(f framing) counter { return counter{framing: f, fresh: true} }

// field returns the lines up to the end of the next field sync, which are valid until the
// next call. At the end of the signal there are none. If the lock is lost, it sets
// unlocked, and start is where to search from.
func (c *counter) field(t *samples.Buffer) []reading {
	c.queue = slices.Delete(c.queue, 0, c.given)
	due := c.due()
	found, strays := c.await(t, due)
	if len(c.queue) == 0 {
		c.given = 0
		return nil
	}
	late := c.lateness(found, due)
	c.unlocked, c.given = c.lost(), min(max(found.to, due.to+late)/2+1, len(c.queue))
	if at := c.breach(found, due, late, strays); at > 0 {
		c.unlocked, c.given, c.start = true, at, c.queue[at].Start
		late = 0
	} else if c.unlocked || !c.more(t) && found.pulses == 0 {
		c.given = len(c.queue)
	}
	c.remember(found, due, late)
	c.count(due, wholeLines(late))
	c.discountDropouts(found)
	c.queue[0].Fresh, c.fresh = c.fresh, false
	return c.queue[:c.given]
}

// due returns where the count puts the next field sync.
func (c *counter) due() fieldSync {
	frame, first := 2*c.raster.Lines, 2*(c.number-1)
	from := 2 * frame
	for field := range c.raster.Fields {
		// One that begins in the first line is the last field's.
		from = min(from, (onset(c.raster, field)-first-2+frame)%frame+2)
	}
	return fieldSync{from: from, to: from + c.syncLength}
}

// await reads until the next field sync is over, or overdue. It returns the one that is
// nearest to its due time, or else those that are out of range.
func (c *counter) await(t *samples.Buffer, due fieldSync) (found fieldSync, strays []fieldSync) {
	const stride = 4
	reach := int(2 * holdRange * c.raster.FieldLines())
	for lines := (due.to+maxGap)/2 + 1; ; lines += stride {
		for len(c.queue) < lines && !c.lost() && c.more(t) {
			c.queue = append(c.queue, c.step(t))
		}
		strays = slices.DeleteFunc(fieldSyncs(c.queue, c.raster), func(s fieldSync) bool {
			return s.cut() && due.from > longestFieldSync
		})
		last := len(c.queue) < lines || 2*lines > due.from+reach+longestFieldSync
		if len(strays) > 0 {
			found = slices.MinFunc(strays, func(a, b fieldSync) int {
				return abs(a.from-due.from) - abs(b.from-due.from)
			})
			if abs(found.from-due.from) <= reach && (last || !found.open(len(c.queue))) {
				return found, nil
			}
		}
		if last {
			return fieldSync{}, strays
		}
	}
}

// lateness returns the half lines by which a field sync is late. One that has only
// lost or gained pulses at an end is on time.
func (c *counter) lateness(found, due fieldSync) int {
	if found.pulses == 0 || found.to == due.to || found.from > due.from && found.to < due.to {
		return 0
	}
	return found.from - due.from
}

// wholeLines returns the lines to add for a field sync that is late. Half a line is
// only a change of interlace, or a pulse that was lost.
func wholeLines(late int) int {
	if abs(late) <= 1 {
		return 0
	}
	return (late + 1) >> 1
}

// breach returns the queued line from which the count cannot be trusted, or 0.
func (c *counter) breach(found, due fieldSync, late int, strays []fieldSync) int {
	const beforeSync, steady = 12, 4 // lines, and half lines
	// Timing jumps near field sync in tapes and some computers; elsewhere it is a cut.
	jump := slices.IndexFunc(c.queue, func(l reading) bool { return l.jumped })
	if jump < afterSync || jump > (due.from+late)/2-beforeSync {
		jump = 0
	}
	overdue := 2*len(c.queue) > due.to+int(2*holdRange*c.raster.FieldLines())
	stray := slices.IndexFunc(strays, func(s fieldSync) bool { return overdue || s.edges > 1 })
	switch {
	case found.pulses > 0 && late%2 != 0 && c.offBeat && len(c.raster.Fields) > 1:
		return max(found.from/2-lead(c.raster), 1) // the fields have changed places
	case found.pulses > 0 && min(abs(late), abs(int(2*c.raster.FieldLines())+late-c.fieldLength)) <= steady:
		return 0
	case jump > 0 && (found.pulses > 0 || overdue || stray >= 0):
		return jump
	case stray >= 0:
		return max(strays[stray].from/2-lead(c.raster), 1)
	case overdue && found.pulses == 0 && c.missed > 0:
		return due.to / 2
	default:
		return 0
	}
}

func (c *counter) remember(found, due fieldSync, late int) {
	if found.pulses == 0 {
		c.missed++
		return
	}
	c.missed, c.offBeat, c.fieldLength = 0, late%2 != 0, int(2*c.raster.FieldLines())+late
	if late != 0 || found.from == due.from && found.to > due.to {
		c.syncLength = found.length()
	}
}

// count numbers the lines that are given out. The field before the sync that was due
// is longer by so many lines, or shorter.
func (c *counter) count(due fieldSync, longer int) {
	end := max(due.from/2-lead(c.raster), 0) // of the field, by the count
	for i := range c.given {
		switch l := &c.queue[i]; {
		case i >= end+longer:
			l.Number = wrap(c.raster, c.number-1+i-longer)
		case i >= end:
			l.Number, l.Surplus = wrap(c.raster, c.number-2+end), true
		default:
			l.Number = wrap(c.raster, c.number-1+i)
		}
	}
	c.number = wrap(c.raster, c.number-1+c.given-longer)
}

// lead returns the lines before field sync that belong with it, and show no picture.
func lead(r standard.Raster) (lines int) {
	const most = 3
	for ; lines < most; lines++ {
		if _, _, _, picture := r.PictureOn(wrap(r, onset(r, 0)/2-lines-1)); picture {
			break
		}
	}
	return lines
}

// discountDropouts takes the pulses from lines that were merely at the level of sync.
func (c *counter) discountDropouts(found fieldSync) {
	leftOver := true // from the field sync in which the lines began
	for i := range c.given {
		l := &c.queue[i]
		leftOver = leftOver && c.fresh && i <= longestFieldSync/2 && (l.Pulses[0] != standard.LineSync || !l.timed)
		inSync := found.pulses > 0 && i >= found.from/2 && i <= found.to/2
		if !l.timed && !l.Cut && !inSync && !leftOver {
			l.Pulses = [2]standard.Pulse{}
		}
	}
}
