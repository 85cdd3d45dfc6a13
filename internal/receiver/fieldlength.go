package receiver

import "github.com/cvbsgen/cvbsgen/standard"

// fieldTimer counts the half lines between the ends of field syncs.
type fieldTimer struct {
	since   int
	running bool // whether a field sync has ended since the last search
	broad   int  // half lines of field sync up to the latest
}

// time sets a field's Length.
func (t *fieldTimer) time(f *Field, r standard.Raster) {
	const latest = 25 // lines into the field; a broad pulse after that is a dropout
	t.running = t.running && !f.Lines[0].Fresh
	for i := range f.Lines {
		for half, pulse := range f.Lines[i].Pulses {
			// Without broad pulses, a missing line pulse marks the frame.
			marked := pulse == standard.Broad || half == 0 && pulse == standard.NoPulse && f.Lines[i].pulseless
			ended := t.broad > 0 && !marked && i < latest
			// A missing field sync is a fault of its own, not a long field.
			if lines := float64(t.since) / 2; ended && t.running && lines > latest && lines < 1.25*r.FieldLines() {
				f.Length, f.SyncLength = lines, float64(t.broad)/2
			}
			if ended {
				t.since, t.running = 0, true
			}
			if t.since, t.broad = t.since+1, t.broad+1; !marked {
				t.broad = 0
			}
		}
	}
}
