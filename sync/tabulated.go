package sync

import (
	"slices"

	"github.com/cvbsgen/cvbsgen/standard"
)

// tabulated is timing by the standard's own figures.
type tabulated struct {
	kinds []Line // the few sets of gates that there are
	frame []entry
	qam   *standard.QAM
	burst Gate
	index int64
}

// entry is small, so that a frame of them stays in the cache.
type entry struct{ kind, field, row int32 }

func newTabulated(std standard.Standard, index int64) *tabulated {
	r := std.Raster
	t := &tabulated{frame: make([]entry, r.Lines), qam: std.QAM, index: index}
	if std.QAM != nil {
		t.burst = Gate{std.QAM.BurstStart, std.QAM.BurstEnd()}
	}
	for i := range t.frame {
		l, row := gatesOf(r, i+1)
		if !slices.Contains(t.kinds, l) {
			t.kinds = append(t.kinds, l)
		}
		t.frame[i] = entry{int32(slices.Index(t.kinds, l)), int32(r.FieldOf(i + 1)), int32(row)}
	}
	return t
}

func gatesOf(r standard.Raster, line int) (l Line, row int) {
	l.Period = r.LineRate.Period()
	var pulses halves
	for i := range pulses {
		pulses[i] = pulseAt(r, int64(2*(line-1)+i-1))
	}
	l.Pulses = pulses.gates(r)
	row, l.Picture.From, l.Picture.To, _ = r.PictureOn(line)
	l.Unblanked = l.Picture
	return l, row
}

func (t *tabulated) next() Line {
	t.index++
	return t.line(t.index-1, t.index-1)
}

// line returns a line of the table, with the V switch of one that may come sooner or later.
func (t *tabulated) line(index, switched int64) Line {
	frame, i := index/int64(len(t.frame)), index%int64(len(t.frame))
	e := t.frame[i]
	l := t.kinds[e.kind]
	l.Number, l.Field, l.Row = int(i)+1, int(e.field), int(e.row)
	if q := t.qam; q != nil {
		l.VSwitch = q.VSwitch[switched%int64(len(q.VSwitch))]
		if !q.BurstBlanking[frame%int64(len(q.BurstBlanking))].Has(l.Number) {
			l.Burst = t.burst
		}
	}
	return l
}
