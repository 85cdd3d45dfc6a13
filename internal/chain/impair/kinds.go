package impair

import (
	"math"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Kind is one impairment.
type Kind struct {
	Name, Group string
	// Example is a value, and Summary describes it.
	Example, Summary string

	// values is what is given, joined by @. Those after the first may be left out,
	// and so may a first that is otherwise something.
	values []parameter
	needs  need
	apply  func(s *Set, v []float64)
}

// parameter is one value of a kind.
type parameter struct {
	quantity
	low, high float64
	otherwise float64
}

// need is what a standard must have for a kind to apply.
type need struct {
	what string
	met  func(standard.Standard) bool
}

var (
	nothing    = need{"", func(standard.Standard) bool { return true }}
	broadcast  = need{"video of some megahertz", func(s standard.Standard) bool { return !s.Raster.Narrowband() }}
	syncPulses = need{"sync pulses", func(s standard.Standard) bool { return s.Raster.SyncWidth > 0 }}
	fieldSync  = need{"field sync", func(s standard.Standard) bool { return s.Raster.FieldSyncAt(0) > 0 }}
	subcarrier = need{"a colour subcarrier", func(s standard.Standard) bool { return len(s.Subcarriers()) > 0 }}
	burst      = need{"the subcarrier and burst of PAL or NTSC", func(s standard.Standard) bool { return s.QAM != nil }}
)

func one(q quantity, low, high float64) []parameter { return []parameter{{q, low, high, 0}} }

// The groups of kinds.
const (
	channelGroup  = "channel"
	colourGroup   = "colour"
	timeBaseGroup = "time base"
	fieldsGroup   = "fields"
)

// Kinds lists the impairments. The channel's are in the order in which they act.
var Kinds = []Kind{
	{"bandwidth", channelGroup, "4.2MHz", "where a low-pass filter without phase shift is 3 dB down",
		one(frequency, 1e3, 1e8), nothing, func(s *Set, v []float64) { s.Channel.Bandwidth = standard.Hertz(v[0]) }},
	{"echo", channelGroup, "10%@2us", "level and delay of a ghost, each of which may be negative; repeatable",
		[]parameter{{level, -1, 1, 0}, {duration.in("us"), -1e-3, 1e-2, 2e-6}}, nothing,
		func(s *Set, v []float64) {
			s.Channel.Echoes = append(s.Channel.Echoes, Echo{v[0], standard.Seconds(v[1])})
		}},
	{"tilt", channelGroup, "2%", "droop of the insertion bar (line-time distortion)",
		one(percent, -0.2, 0.2), nothing, func(s *Set, v []float64) { s.Channel.Tilt = v[0] }},
	{"gain", channelGroup, "-3dB", "error in the level of the whole signal",
		one(gainError, -1, 9), nothing, func(s *Set, v []float64) { s.Channel.Gain = v[0] }},
	{"offset", channelGroup, "100mV", "level of blanking",
		one(volts, -5, 5), nothing, func(s *Set, v []float64) { s.Channel.Offset = standard.Volts(v[0]) }},
	{"hum", channelGroup, "30mV@50Hz", "peak-to-peak level and frequency (default: the mains of the raster)",
		[]parameter{{volts, 0, 2, 0}, {frequency, 0, 1e8, 0}}, nothing,
		func(s *Set, v []float64) {
			s.Channel.Hum, s.Channel.HumFrequency = standard.Volts(v[0]), standard.Hertz(v[1])
		}},
	{"noise", channelGroup, "40dB", "unweighted signal-to-noise ratio, with Gaussian noise flat to 5 MHz",
		one(decibels, -10, 120), nothing, func(s *Set, v []float64) { s.Channel.Noise = fromDecibels(-v[0]) }},
	{"clip", channelGroup, "650mV@-250mV", "highest level that passes, and lowest",
		[]parameter{{volts, 0.001, 5, 0}, {volts, -5, 0, -5}}, nothing,
		func(s *Set, v []float64) {
			s.Channel.Top, s.Channel.Bottom = standard.Volts(v[0]), standard.Volts(v[1])
		}},
	{"bits", channelGroup, "6", "resolution of a converter that spans sync tip to the highest legal peak",
		one(bits, 1, 16), nothing, func(s *Set, v []float64) { s.Channel.Bits = int(math.Round(v[0])) }},

	{"chroma-gain", colourGroup, "-20%", "error in chroma and burst against luma",
		one(gainError, -1, 3), subcarrier, func(s *Set, v []float64) { s.Faults.ChromaGain = v[0] }},
	{"chroma-phase", colourGroup, "10deg", "advance of chroma against the burst",
		one(degrees, -360, 360), burst, func(s *Set, v []float64) { s.Faults.ChromaPhase = standard.Degrees(v[0]) }},
	{"chroma-delay", colourGroup, "100ns", "lag of chroma behind luma",
		one(duration, -2e-6, 2e-6), subcarrier,
		func(s *Set, v []float64) { s.Faults.ChromaDelay = standard.Seconds(v[0]) }},
	{"chroma-bandwidth", colourGroup, "500kHz", "where the picture's colour differences are 3 dB down",
		one(frequency, 0.25e6, 1.3e6), burst,
		func(s *Set, v []float64) { s.Faults.ChromaBandwidth = standard.Hertz(v[0]) }},
	{"luma-bandwidth", colourGroup, "3MHz", "where the picture's luma is 3 dB down",
		one(frequency, 0.5e6, 10e6), broadcast, func(s *Set, v []float64) { s.LumaBandwidth = standard.Hertz(v[0]) }},
	{"diff-gain", colourGroup, "10%", "differential gain, at the top of the insertion staircase",
		one(gainError, -1, 1), burst, func(s *Set, v []float64) { s.Faults.DifferentialGain = v[0] }},
	{"diff-phase", colourGroup, "10deg", "differential phase, at the same level",
		one(degrees, -90, 90), burst,
		func(s *Set, v []float64) { s.Faults.DifferentialPhase = standard.Degrees(v[0]) }},
	{"sch", colourGroup, "40deg", "advance of the subcarrier against sync",
		one(degrees, -360, 360), burst, func(s *Set, v []float64) { s.Faults.SCH = standard.Degrees(v[0]) }},
	{"burst-level", colourGroup, "50%", "amplitude of the burst; 0 is none",
		one(level, 0, 2), burst, func(s *Set, v []float64) { s.Faults.BurstGain = v[0] - 1 }},
	{"missing-burst", colourGroup, "10%", "share of the lines, at random, that have no burst",
		one(percent, 0, 1), burst, func(s *Set, v []float64) { s.Faults.MissingBursts = v[0] }},

	{"line-rate", timeBaseGroup, "200ppm", "error in speed; the subcarrier goes with it",
		one(percent.in("ppm"), -0.05, 0.05), nothing, func(s *Set, v []float64) { s.Faults.LineRate = v[0] }},
	{"jitter", timeBaseGroup, "20ns", "rms error in the start of each line",
		one(duration, 0, 25e-6), nothing, func(s *Set, v []float64) { s.Faults.Jitter = standard.Seconds(v[0]) }},
	{"wow", timeBaseGroup, "0.05%@5Hz", "peak error in speed, and how often it swings",
		[]parameter{{percent, 0, 0.05, 0}, {frequency, 0.01, 2e3, 5}}, nothing,
		func(s *Set, v []float64) { s.Faults.Wow, s.Faults.WowFrequency = v[0], standard.Hertz(v[1]) }},
	{"head-switch", timeBaseGroup, "2us", "step in time 6.5 lines before each field's sync",
		one(duration.in("us"), -1e-3, 1e-3), nothing,
		func(s *Set, v []float64) { s.Faults.HeadSwitch = standard.Seconds(v[0]) }},
	{"colour-under", timeBaseGroup, "", "the subcarrier stays steady while the lines move",
		nil, burst, func(s *Set, _ []float64) { s.Faults.ColourUnder = true }},
	{"sync-level", timeBaseGroup, "50%", "amplitude of the sync pulses",
		one(level, 0, 2), syncPulses, func(s *Set, v []float64) { s.Faults.SyncGain = v[0] - 1 }},
	{"missing-sync", timeBaseGroup, "5%", "share of the lines, at random, that have no pulse at 0H",
		one(percent, 0, 1), syncPulses, func(s *Set, v []float64) { s.Faults.MissingSyncs = v[0] }},
	{"cut", timeBaseGroup, "0.5s", "time of a cut to an unlocked source, which loses 40 % of a field",
		one(duration.in("s"), 1e-9, 1e8), nothing, func(s *Set, v []float64) { s.Faults.Cut = standard.Seconds(v[0]) }},
	{"dropouts", timeBaseGroup, "20/s", "mean number of white or black streaks, up to half a line long",
		one(perSecond, 0, 2e4), nothing, func(s *Set, v []float64) { s.Faults.Dropouts = standard.Hertz(v[0]) }},

	{"pause", fieldsGroup, "0.5s", "time from which a recorder is paused: 1½ lines more, and plain field sync",
		[]parameter{{duration.in("s"), 0, 1e8, 1e-9}}, fieldSync,
		func(s *Set, v []float64) { s.Faults.Pause, s.Faults.TrickFrom = true, standard.Seconds(v[0]) }},
	{"search", fieldsGroup, "5x@0.5s", "speed of a recorder's search, negative for backwards, and when it begins",
		[]parameter{{speed, -12, 12, 5}, {duration.in("s"), 0, 1e8, 0}}, fieldSync,
		func(s *Set, v []float64) {
			s.Faults.Search, s.Faults.TrickFrom = int(math.Round(v[0])), standard.Seconds(v[1])
			s.Faults.Pause = s.Faults.Pause || s.Faults.Search == 0
		}},
	{"interlace-change", fieldsGroup, "0.5s", "time between changes from 240p to 480i, or 288p to 576i, and back",
		[]parameter{{duration.in("s"), 1e-9, 1e8, 0.5}}, fieldSync,
		func(s *Set, v []float64) { s.Faults.InterlaceChange = standard.Seconds(v[0]) }},
}

// Preset is a named list of impairments. Those that a standard has no use for are left out.
type Preset struct{ Name, Summary, Impairments string }

// Presets lists the presets. Their figures are plausible ones, not measurements of any equipment.
var Presets = []Preset{
	{"vhs", "a home video recorder", "luma-bandwidth=3M,chroma-bandwidth=500k,chroma-delay=200ns,noise=43dB," +
		"colour-under,jitter=10ns,wow=0.03%@5Hz,head-switch=1.5us,dropouts=3"},
	{"laserdisc", "a disc player", "noise=46dB,diff-gain=4%,diff-phase=3deg,jitter=2ns,dropouts=10"},
	{"weak-antenna", "distant reception, with ghosts", "noise=26dB,echo=15%@1.8us,echo=-6%@5.2us,hum=10mV"},
	{"long-cable", "loss of level and of high frequencies, and an earth loop",
		"gain=-1.5dB,tilt=-2%,bandwidth=4.5M,hum=40mV"},
}
