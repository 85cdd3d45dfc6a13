package measure

import (
	"math"

	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Our own limits; the standards give none.
const (
	maxOffset = 50 * standard.Millivolt
	maxHum    = 0.02 // of white, peak to peak
)

// levelMeter reads the receiver's clamp and gain control.
type levelMeter struct {
	rx              *receiver.Receiver
	scale, blanking average // scale is negative for an inverted signal
	noise           average // on the tip of sync
}

func (m *levelMeter) add(f *receiver.Field) {
	for i := range f.Lines {
		if l := &f.Lines[i]; l.Pulses[0] == standard.LineSync || m.rx.Standard.Raster.SyncWidth == 0 {
			m.scale.add(1 / m.rx.Gain(l))
			m.blanking.add(l.Blanking)
			m.noise.add(l.Noise * math.Abs(m.rx.Gain(l)))
		}
	}
}

func (m *levelMeter) report(s *sheet) {
	nominal := s.std.Levels.Sync
	if s.std.Raster.Narrowband() {
		m.reportSound(s)
		return
	}
	s.volts("sync_level", math.Copysign(1, m.scale.mean())*float64(nominal), nominal, s.std.Tolerance.Level)
	s.volts("blanking_level", m.blanking.mean()/s.scale, 0, maxOffset)
	// The peak-to-peak size of a sine wave with the deviation that the clamp has had to follow.
	check(s, "hum", percent, s.ofWhite(2*math.Sqrt2*m.blanking.deviation()/math.Abs(m.scale.mean())), 0, maxHum)
}

// reportSound gives no verdict: a sound channel has any gain, either polarity and no DC.
func (m *levelMeter) reportSound(s *sheet) {
	name, nominal := "sync_level", s.std.Levels.Sync
	if nominal == 0 {
		name, nominal = "peak_level", s.std.Levels.White
	}
	s.volts(name, float64(nominal), nominal, standard.Volts(unknown))
	inform(s, "baseline_wander", unit{"% rms", 0.01, 2}, s.ofWhite(m.blanking.deviation()/math.Abs(m.scale.mean())), 0)
}
