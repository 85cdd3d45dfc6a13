package receiver

import "github.com/cvbsgen/cvbsgen/standard"

// fieldTimer counts the half lines between the ends of field syncs.
type fieldTimer struct {
	now      int
	from, to int  // of the latest field sync, so far
	open     bool // it may go on
	before   int  // the end of the one before, or 0 if sync has been lost since
}

// time sets a field's Length and SyncLength.
func (t *fieldTimer) time(f *Field, r standard.Raster) {
	const latest = 25 // lines into the field; a broad pulse after that is a dropout
	const gap = 2     // half lines that a field sync may lack
	if f.Lines[0].Fresh {
		*t = fieldTimer{}
	}
	for i := range f.Lines {
		for half, pulse := range f.Lines[i].Pulses {
			t.now++
			// Without broad pulses, a missing line pulse marks the frame.
			if pulse == standard.Broad || half == 0 && pulse == standard.NoPulse && f.Lines[i].pulseless {
				t.mark()
			} else if t.open && t.now > t.to+gap {
				if t.open = false; i < latest {
					t.end(f, r)
				}
			}
		}
	}
}

func (t *fieldTimer) mark() {
	if !t.open {
		t.from, t.open = t.now-1, true
	}
	t.to = t.now
}

func (t *fieldTimer) end(f *Field, r standard.Raster) {
	// A missing field sync is a fault of its own, not a long field.
	lines := float64(t.to-t.before) / 2
	if t.before > 0 && lines > 0.75*r.FieldLines() && lines < 1.25*r.FieldLines() {
		f.Length, f.SyncLength = lines, float64(t.to-t.from)/2
	}
	t.before = t.to
}
