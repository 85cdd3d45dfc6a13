package measure

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/receiver/tuner"
	"github.com/cvbsgen/cvbsgen/standard"
)

// span is a nominal value and its tolerance.
type span struct{ nominal, tolerance float64 }

// rejection is the least loss of the lower sideband at some distance from the carrier.
type rejection struct {
	at   standard.Hertz
	loss standard.Decibels
}

// rfLimits is a column of ITU-R BT.470-6, Annex 1, Table 3. Levels are fractions
// of the peak carrier, which is sync in negative modulation and white in positive.
type rfLimits struct {
	systems         string
	blanking, other span       // other is whichever of white and sync is not the peak
	powerRatio      [2]float64 // of vision to sound, least and most
	lowerSideband   []rejection
}

var rfTable = []rfLimits{
	{"bg", span{0.75, 0.025}, span{0.125, 0.025}, [2]float64{10, 20},
		[]rejection{{1.25e6, 20}, {3e6, 20}, {4.43e6, 30}}},
	{"i", span{0.76, 0.02}, span{0.2, 0.02}, [2]float64{5, 20}, []rejection{{3e6, 20}, {4.43e6, 30}}},
	{"dk", span{0.75, 0.025}, span{0.125, 0.025}, [2]float64{5, 10}, []rejection{{1.25e6, 20}, {4.33e6, 30}}},
	{"l", span{0.3, 0.02}, span{0, 0.06}, [2]float64{10, 40}, []rejection{{2.7e6, 15}, {4.3e6, 30}}},
	{"m", span{0.75, 0.025}, span{0.125, 0.025}, [2]float64{5, 10}, []rejection{{1.25e6, 20}, {3.58e6, 42}}},
	{"n", span{0.75, 0.025}, span{0.125, 0.025}, [2]float64{5, 10}, []rejection{{1.25e6, 20}, {3.5e6, 42}}},
}

// Our own limits.
const (
	spacingTolerance = 1 * standard.Kilohertz
	ratioAllowance   = 0.2 // dB, since customary ratios lie on the table's limits
	peakAllowance    = 1.02
)

// rfMeter reports on the modulation, from the tuner and from the video's levels.
type rfMeter struct {
	tuner  *tuner.Tuner
	levels *levelMeter
	bars   *barMeter
}

func (m rfMeter) report(s *sheet) {
	i := slices.IndexFunc(rfTable, func(l rfLimits) bool { return strings.Contains(l.systems, m.tuner.System.Name) })
	if i < 0 {
		return
	}
	inform(s, "rf_carrier_offset", wholeHertz, m.tuner.MeanCarrier(), standard.Hertz(unknown))
	peak := m.reportLevels(s, rfTable[i])
	m.reportSound(s, rfTable[i], peak)
	for _, r := range rfTable[i].lowerSideband {
		m.reportSideband(s, r)
	}
}

// reportLevels returns the amplitude of the peak carrier.
func (m rfMeter) reportLevels(s *sheet, limits rfLimits) (peak float64) {
	envelope := func(nominalVolts float64) float64 {
		return m.tuner.Envelope(m.levels.blanking.mean() + m.levels.scale.mean()*nominalVolts)
	}
	sync, white := envelope(float64(s.std.Levels.Sync)), unknown
	if cells, colours := m.bars.recognise(s); colours != nil && colours[0].Y > 0.99 {
		white = envelope(cells[0].luma.mean())
	}
	peak, name, other := sync, "rf_white_level", white
	if system := m.tuner.System; system.White > system.Sync {
		peak, name, other = white, "rf_sync_level", sync
	}
	blanking := limits.blanking
	check(s, "rf_blanking_level", percent, envelope(0)/peak, blanking.nominal, blanking.tolerance).because(noWhite)
	check(s, name, percent, other/peak, limits.other.nominal, limits.other.tolerance).because(noWhite)
	return peak
}

const noWhite = "it needs bars with full white"

func (m rfMeter) reportSound(s *sheet, limits rfLimits, peak float64) {
	nominal, sound := m.tuner.System.Sound, m.tuner.Sound()
	const noSound = "there is no sound carrier"
	check(s, "rf_sound_spacing", wholeHertz, sound.Spacing, nominal.Spacing, spacingTolerance).because(noSound)
	if math.IsNaN(sound.Amplitude) {
		return
	}
	least, most := 10*math.Log10(limits.powerRatio[0]), 10*math.Log10(limits.powerRatio[1])
	ratio := 20 * math.Log10(peak/sound.Amplitude)
	check(s, "rf_sound_ratio", decibels, ratio, (least+most)/2, (most-least)/2+ratioAllowance).because(noWhite)
	if nominal.Deviation == 0 {
		inform(s, "rf_sound_depth", percent, sound.Peak, unknown)
		return
	}
	limit := nominal.Deviation * peakAllowance
	check(s, "rf_sound_deviation", wholeHertz, nominal.Deviation*standard.Hertz(sound.Peak), 0, limit)
}

// reportSideband gives the least allowed loss as the nominal value.
func (m rfMeter) reportSideband(s *sheet, r rejection) {
	// A little way in, so as to take the subcarrier where that is what the table means.
	const inside, outside = 5 * standard.Kilohertz, 150 * standard.Kilohertz
	loss, bound := m.tuner.LowerSideband(r.at-inside, r.at+outside)
	row := inform(s, fmt.Sprintf("rf_lower_sideband_%.0fk", r.at/standard.Kilohertz), decibels, loss, r.loss)
	switch {
	case row.Value == nil:
		row.Note = "the picture or the band has nothing there"
	case bound && loss < r.loss:
		row.Note = "the lower sideband is below the noise"
	default:
		row.Pass = new(loss >= r.loss)
		s.Pass = s.Pass && *row.Pass
	}
}
