package decoder

import (
	"fmt"
	"math"

	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
)

// watchInterlace tells of fields that are steadily unlike the raster's. They are shown as
// its own all the same, since the frames cannot change their size.
func (d *Decoder) watchInterlace(f *receiver.Field) {
	const steady = 4 // fields
	r := d.Standard().Raster
	if f.Length == 0 {
		return
	}
	if interlaced := f.Length != math.Floor(f.Length); interlaced == (len(r.Fields) > 1) {
		d.unlike = 0
		return
	}
	if d.unlike++; d.unlike != steady || d.toldUnlike {
		return
	}
	d.toldUnlike = true
	at := d.receiver.Time(&f.Lines[0]) - steady*r.FieldRate().Period()
	if len(r.Fields) > 1 {
		d.warn(fmt.Errorf("from %.2f s the signal has no interlace; its fields are still shown in pairs", max(at, 0)))
	} else {
		d.warn(fmt.Errorf("from %.2f s the signal has interlace; each field is still shown as a frame", max(at, 0)))
	}
}

func (d *Decoder) watchSync(f *receiver.Field) {
	for i := range f.Lines {
		if l := &f.Lines[i]; l.Seen() || l.Cut {
			d.noteGap(d.receiver.Time(l))
			d.synced += l.Period
		}
	}
}

// noteGap takes a time at which sync is present or the signal ends. Up to a
// line at either end of the signal is no gap, only a part of a line.
func (d *Decoder) noteGap(until standard.Seconds) {
	least := d.Standard().Raster.LineRate.Period() / 2
	if d.synced == 0 || until == d.receiver.Length() {
		least *= 2.1
	}
	if until-d.synced > least && d.opts.OnGap != nil {
		d.opts.OnGap(Gap{d.synced, until})
	}
	d.synced = until
}
