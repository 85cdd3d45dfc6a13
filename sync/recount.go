package sync

import (
	"errors"
	"math"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Recount changes the number of lines in a field, as a recorder does in pause or search,
// or a console that takes up interlace. Lines are left out at the foot of the picture, or
// blank ones are added there. The line rate and the subcarrier run on unbroken.
type Recount struct {
	HalfLines int64 // that a field gains, or loses if negative
	// PlainSync replaces field sync and its equalising pulses by one pulse of three lines.
	PlainSync bool
	// From is the first frame that is changed. If Every is not 0, the change is undone
	// after so many frames, made again after as many more, and so on.
	From, Every int64
}

func (c Recount) check(r standard.Raster) error {
	const most = 0.1 // of a field
	switch {
	case r.FieldSyncAt(0) == 0:
		return errors.New("the raster has no field sync to move; change the standard, or keep its fields as they are")
	case math.Abs(float64(c.HalfLines)) > 2*most*r.FieldLines() || min(c.From, c.Every) < 0 ||
		max(c.From, c.Every) > MaxFrame:
		return errors.New("that change of the fields is out of range; keep them within a tenth of their length")
	}
	return nil
}

// changed returns how many of the fields before one are changed.
func (c Recount) changed(r standard.Raster, field int64) int64 {
	since, run := max(field-c.From*int64(len(r.Fields)), 0), c.Every*int64(len(r.Fields))
	if run == 0 {
		return since
	}
	return since/(2*run)*run + min(since%(2*run), run)
}

// Fields returns how many fields there are in the first so many lines.
func (c Recount) Fields(r standard.Raster, lines float64) float64 {
	usual, other := r.FieldLines(), r.FieldLines()+float64(c.HalfLines)/2
	fields, run := float64(c.From)*float64(len(r.Fields)), float64(c.Every)*float64(len(r.Fields))
	if c.HalfLines == 0 || lines < fields*usual {
		return lines / usual
	}
	if lines -= fields * usual; run > 0 {
		rounds := math.Floor(lines / (run * (usual + other)))
		fields, lines = fields+2*run*rounds, lines-rounds*run*(usual+other)
		if lines > run*other {
			return fields + run + (lines-run*other)/usual
		}
	}
	return fields + lines/other
}

// recounted is timing by a standard's table, with its field syncs moved.
type recounted struct {
	Recount
	table  *tabulated
	raster standard.Raster
	index  int64 // of the coming line
	field  int64 // the next whose lines have not begun
}

func newRecounted(std standard.Standard, c Recount, frame int64) *recounted {
	t := &recounted{Recount: c, table: newTabulated(std, 0), raster: std.Raster}
	t.field = frame * int64(len(t.raster.Fields))
	t.index = frame*int64(t.raster.Lines) + t.gained(t.field)
	return t
}

// onset returns the half lines before a field's sync, were nothing changed.
func (t *recounted) onset(field int64) int64 {
	fields := int64(len(t.raster.Fields))
	return field/fields*2*int64(t.raster.Lines) + int64(onset(t.raster, int(field%fields)))
}

// seam returns the line of the table with which a field begins, ahead of its equalising pulses.
func (t *recounted) seam(field int64) int64 {
	const lead = 3
	return t.onset(field)/2 - lead
}

// shift returns the half lines by which a field's sync is late.
func (t *recounted) shift(field int64) int64 { return t.HalfLines * t.changed(t.raster, field) }

// gained returns the whole lines by which its picture is late.
func (t *recounted) gained(field int64) int64 { return (t.shift(field) + 1) >> 1 }

func (t *recounted) next() Line {
	const syncLines = 20 // after the seam, within which all of a field's pulses lie
	for t.index >= t.seam(t.field)+t.gained(t.field) {
		t.field++
	}
	near, source := t.field, t.index-t.gained(t.field-1)
	if near > 0 && source < t.seam(near-1)+syncLines {
		near--
	}
	l := t.table.line(min(source, t.seam(t.field)-1), t.index)
	if l.Surplus = source >= t.seam(t.field); l.Surplus {
		l.Picture, l.Unblanked = Gate{}, Gate{}
	}
	t.setPulses(&l, near)
	t.index++
	return l
}

// setPulses gives a line the pulses that its distance from a field sync calls for.
func (t *recounted) setPulses(l *Line, field int64) {
	const reach, plainLength = 20, 6 // half lines
	r := t.raster
	plain := t.PlainSync && t.changed(r, field+1) > t.changed(r, field)
	if plain {
		r.SyncKind = standard.PlainSync
	}
	var pulses halves
	for i := range pulses {
		half := 2*t.index + int64(i) - 1
		if half%2 == 0 {
			pulses[i] = standard.LineSync
		}
		switch after := half - t.onset(field) - t.shift(field); {
		case plain && 0 <= after && after < plainLength:
			pulses[i] = standard.Broad
		case !plain && max(after, -after) < reach:
			if p := pulseAt(r, t.onset(field)+after); p == standard.Equalising || p == standard.Broad {
				pulses[i] = p
			}
		}
	}
	gates := pulses.gates(r)
	if gates[0] != l.Pulses[0] || gates[1] != l.Pulses[1] {
		l.Picture, l.Unblanked = Gate{}, Gate{}
	}
	if l.Pulses = gates; pulses[1] != standard.LineSync {
		l.Burst = Gate{}
	}
}
