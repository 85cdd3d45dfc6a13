package sync

import "github.com/cvbsgen/cvbsgen/standard"

// tabulated is timing by the standard's own figures.
type tabulated struct {
	frame []Line // the gates of each line, which every frame shares
	qam   *standard.QAM
	index int64
}

func newTabulated(std standard.Standard, index int64) *tabulated {
	r := std.Raster
	t := &tabulated{frame: make([]Line, r.Lines), qam: std.QAM, index: index}
	period := r.LineRate.Period()
	for i := range t.frame {
		l := Line{Number: i + 1, Field: r.FieldOf(i + 1), Period: period}
		for half := range l.Pulses {
			at := standard.Position((2*i+half)%(2*r.Lines))/2 + 1
			if width := r.Width(r.PulseAt(at)); width > 0 {
				from := standard.Seconds(half) * period / 2
				l.Pulses[half] = Gate{from, from + width}
			}
		}
		l.Row, l.Picture.From, l.Picture.To, _ = r.PictureOn(l.Number)
		l.Unblanked = l.Picture
		t.frame[i] = l
	}
	return t
}

func (t *tabulated) next() Line {
	lines := int64(len(t.frame))
	l := t.frame[t.index%lines]
	if q := t.qam; q != nil {
		l.VSwitch = q.VSwitch[t.index%int64(len(q.VSwitch))]
		if !q.BurstBlanking[t.index/lines%int64(len(q.BurstBlanking))].Has(l.Number) {
			l.Burst = Gate{q.BurstStart, q.BurstEnd()}
		}
	}
	t.index++
	return l
}
