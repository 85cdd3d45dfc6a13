package vbi

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/internal/vbi/caption"
	"github.com/cvbsgen/cvbsgen/internal/vbi/teletext"
	"github.com/cvbsgen/cvbsgen/internal/vbi/timecode"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// The figures here are typed from IEC 60461 and CTA-608-E. For wide-screen signalling and
// teletext they are the secondary ones of docs/reference/data.md.

const (
	testRate = 60e6
	line625  = 64e-6
	line525  = 286 / 4.5e6
)

func config(t *testing.T, name string) Config {
	std, err := standard.Lookup(name)
	require.NoError(t, err)
	return Config{Standard: std, Rate: standard.NewRate(testRate, 1)}
}

func open(t *testing.T, c Config, shape Shape) *Inserter {
	in, err := New(c, func() Shape { return shape }, func(error) {})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, in.Close()) })
	return in
}

// drawn returns a line of a field, from 4 µs before its 0H.
func drawn(t *testing.T, in *Inserter, field int64, line int) testkit.Trace {
	x := testkit.Trace{Samples: make([]float32, 72e-6*testRate), Rate: testRate, Start: -4e-6}
	require.NoError(t, in.Field(field))
	in.Draw(x.Samples, dsp.Timebase{Start: x.Start, Step: 1 / testRate}, &tvsync.Line{Number: line})
	return x
}

// symbols is a waveform in theory: NRZ symbols, written as 0 and 1.
type symbols struct {
	text                string
	start, period, high float64
}

// check compares the level in the middle of every symbol, and the half-amplitude time of every edge.
func (s symbols) check(t *testing.T, x testkit.Trace, volts, seconds float64) {
	t.Helper()
	padded := "0" + s.text + "0"
	for i := range len(s.text) + 1 {
		edge := s.start + float64(i)*s.period
		require.InDelta(t, s.high*float64(padded[i+1]-'0'), x.At(edge+s.period/2), volts, "symbol %d", i)
		if padded[i] != padded[i+1] {
			require.InDelta(t, edge, x.Crossing(s.high/2, edge-s.period/2, edge+s.period/2), seconds, "edge %d", i)
		}
	}
}

// received returns the symbols as a receiver would hand them over, with sine-squared edges half a symbol long.
func (s symbols) received(linePeriod float64) *receiver.Line {
	l := new(receiver.Line)
	l.Period, l.Time = standard.Seconds(linePeriod), dsp.Timebase{Start: -4e-6, Step: 1 / testRate}
	l.Samples = make([]float32, 72e-6*testRate)
	for i, c := range s.text {
		from := s.start + float64(i)*s.period
		dsp.SineSquaredEdge(s.period/2).Add(l.Samples, l.Time, from, from+s.period, float32(s.high*float64(c-'0')))
	}
	return l
}

// flipped returns the symbols with some of them wrong.
func (s symbols) flipped(indices ...int) symbols {
	text := []byte(s.text)
	for _, i := range indices {
		text[i] ^= 1
	}
	s.text = string(text)
	return s
}

func rise(x testkit.Trace, high, at float64) float64 {
	return x.Crossing(0.9*high, at-0.3e-6, at+0.3e-6) - x.Crossing(0.1*high, at-0.3e-6, at+0.3e-6)
}

// lowestFirst writes bytes in the order of sending.
func lowestFirst(bytes ...byte) (text string) {
	for _, b := range bytes {
		for i := range 8 {
			text += fmt.Sprint(b >> i & 1)
		}
	}
	return text
}

// vitcWord returns the 90 bits with the given ones set, besides the sync pairs and the CRC.
func vitcWord(ones ...int) string {
	bits := []byte(strings.Repeat("1000000000", 9))
	for _, i := range ones {
		bits[i] = '1'
	}
	for p := 82; p < 90; p++ {
		for i := p % 8; i < 82; i += 8 {
			bits[p] ^= bits[i] & 1
		}
	}
	return string(bits)
}

// 12:34:56:12, worked by hand from Tables 6 to 8.
const vitcExample = "1001000000" + "1010000000" + "1001100000" + "1010100000" + "1000100000" +
	"1011000000" + "1001000000" + "1010000000" + "1011110000"

func TestVITCWaveform(t *testing.T) {
	pal, ntsc := symbols{"", 11.6e-6, line625 / 115, 0.55}, symbols{"", 10.85e-6, line525 / 115, 80.0 / 140}
	for _, c := range []struct {
		name, label string
		field       int64
		line        int
		shape       symbols
		bits        string
	}{
		{"pal", "12:34:56:12", 0, 19, pal, vitcExample},
		{"ntsc", "12:34:56:10", 4, 14, ntsc, vitcExample},
		{"pal", "00:00:00:00", 1, 332, pal, vitcWord(75)},
		{"ntsc", "00:00:00;00", 1, 277, ntsc, vitcWord(14, 35)},
		{"ntsc", "19:59:59:29", 0, 16, ntsc, vitcWord(2, 5, 13, 22, 25, 32, 34, 42, 45, 52, 54, 62, 65, 72)},
		{"pal", "23:00:00:07", 0, 21, pal, vitcWord(2, 3, 4, 62, 63, 73)},
	} {
		settings := config(t, c.name)
		code, err := timecode.Parse(c.label, settings.Standard.Raster.FrameRate())
		require.NoError(t, err)
		settings.VITC, c.shape.text = &code, c.bits
		x := drawn(t, open(t, settings, Shape{}), c.field, c.line)
		c.shape.check(t, x, 1e-4, 0.1e-9)
		assert.InDelta(t, 200e-9, rise(x, c.shape.high, c.shape.start), 1e-9)
	}
}

// §9.4, §9.5 and §9.8.2 allow ±2 % in rate, any start from 11.2 to 12 µs, and 500 to 600 mV.
func TestVITCIsReadWithinItsTolerances(t *testing.T) {
	s := newVITCSlicer(carriages[625].vitc, config(t, "pal").Standard.Raster)
	for _, sent := range []symbols{
		{vitcExample, 11.2e-6, line625 / 115 * 1.02, 0.5}, {vitcExample, 12e-6, line625 / 115 / 1.02, 0.6},
	} {
		code, ok := readVITC(s, sent.received(line625))
		require.True(t, ok)
		assert.Equal(t, "12:34:56:12", code.String())
		_, ok = readVITC(s, sent.flipped(43).received(line625))
		assert.False(t, ok, "the CRC is wrong")
	}
}

var (
	captionRunIn = symbols{"1010101010101", 10.5e-6, line525 / 64, 50.0 / 140}
	// The start bits, and HE.
	captionData = symbols{"001" + lowestFirst(0xC8, 0x45), 10.5e-6 + 6.5*line525/32, line525 / 32, 50.0 / 140}
)

func TestCaptionWaveform(t *testing.T) {
	c := config(t, "ntsc")
	c.Captions = testkit.File(t, "a.scc", []byte("Scenarist_SCC V1.0\n\n00:00:00;03\tc845\n"))
	in := open(t, c, Shape{})
	x := drawn(t, in, 6, 21)
	captionRunIn.check(t, x, 1e-4, 0.1e-9)
	captionData.check(t, x, 1e-4, 0.1e-9)
	assert.InDelta(t, 240e-9, rise(x, 50.0/140, 27.382e-6), 1e-9)
	runIn := x.Window(10.1e-6, 23.8e-6).Fit(32 / line525)
	got := []float64{140 * runIn.Level, 140 * runIn.Amplitude, runIn.Residual}
	assert.InDeltaSlice(t, []float64{25, 25, 0}, got, 1e-4)
	assert.Zero(t, max(x.Window(0, 10e-6).Peak(), x.Window(61.5e-6, line525).Peak()))
	blanks := []bool{in.Blanks(20), in.Blanks(21), in.Blanks(22), in.Blanks(284)}
	assert.Equal(t, []bool{false, true, false, false}, blanks)
}

// Table 2 asks a decoder to accept a start from 10 to 11 µs, and a high level from 38 to 62 IRE.
func TestCaptionsAreReadWithinTheirTolerances(t *testing.T) {
	s := newCaptionSlicer(config(t, "ntsc").Standard.Raster)
	text := captionRunIn.text + strings.NewReplacer("0", "00", "1", "11").Replace(captionData.text)
	for start, ire := range map[float64]float64{10e-6: 38, 11e-6: 62} {
		pair, ok := readCaption(s, symbols{text, start, line525 / 64, ire / 140}.received(line525))
		assert.True(t, ok)
		assert.Equal(t, caption.Pair(0xC845), pair)
	}
	_, ok := readCaption(s, symbols{text, 10.5e-6, line525 / 64, 10.0 / 140}.received(line525))
	assert.False(t, ok, "a decoder must take up to 12 IRE for low")
}

// wssSymbols returns the line for bits b0 to b3, with the others clear.
func wssSymbols(bits string) symbols {
	data := strings.NewReplacer("1", "111000", "0", "000111").Replace(bits + "0000000000")
	return symbols{"11111000111000111000111000111" + "000111100011110000011111" + data, 11e-6, 200e-9, 0.5}
}

func TestEveryWSSFormat(t *testing.T) {
	want := map[string]string{
		"auto": "0001", "4:3": "0001", "14:9-letterbox": "1000", "14:9-top": "0100", "16:9-letterbox": "1101",
		"16:9-top": "0010", "wide-letterbox": "1011", "4:3-protect-14:9": "0111", "16:9": "1110",
	}
	require.Len(t, Formats, len(want))
	c := config(t, "pal")
	for _, c.WSS = range Formats {
		sent := wssSymbols(want[c.WSS.Name])
		sent.check(t, drawn(t, open(t, c, Shape{Aspect: 4.0 / 3}), 0, 23), 0.006, 3e-9)

		got, ok := readWSS(newWSSSlicer(c.Standard.Raster), sent.received(line625))
		assert.True(t, ok)
		name := strings.Replace(c.WSS.Name, "auto", "4:3", 1)
		assert.Equal(t, name+"\t"+want[name]+"0000000000", got.String())
	}
}

func TestDamagedWSSIsRefused(t *testing.T) {
	s := newWSSSlicer(config(t, "pal").Standard.Raster)
	for name, sent := range map[string]symbols{
		"even parity": wssSymbols("0011"), "not biphase": wssSymbols("0001").flipped(134, 135, 136),
	} {
		_, ok := readWSS(s, sent.received(line625))
		assert.False(t, ok, name)
	}
}

// EN 300 294 signals 4:3 up to 1.46, 14:9 up to 1.66 and 16:9 up to 1.90.
func TestAutoWSSFollowsTheShape(t *testing.T) {
	for shape, want := range map[Shape]string{
		{1.46, false}: "4:3", {1.47, false}: "14:9-letterbox", {1.66, false}: "14:9-letterbox",
		{1.67, false}: "16:9-letterbox", {1.9, false}: "16:9-letterbox", {1.91, false}: "wide-letterbox",
		{1.55, true}: "4:3", {1.56, true}: "16:9",
	} {
		assert.Equal(t, want, shape.format().Name, shape)
	}
}

func teletextSymbols() (teletext.Packet, symbols) {
	packet := teletext.Packet([]byte("\x02\x15" + strings.Repeat("\x00\xff\x55\x0f\x81", 8)))
	const bit = 1 / 6.9375e6
	text := lowestFirst(slices.Concat([]byte{0x55, 0x55, 0x27}, packet[:])...)
	return packet, symbols{text, 12e-6 - 12.5*bit, bit, 0.462}
}

func TestTeletextWaveform(t *testing.T) {
	packet, want := teletextSymbols()
	c := config(t, "pal")
	c.Teletext.Paths = []string{testkit.File(t, "a.t42", packet[:])}
	x := drawn(t, open(t, c, Shape{}), 1, 335)
	// Data moves the zero crossings of a raised-cosine pulse, but not its middle.
	want.check(t, x, 0.005, 10e-9)
	// The run-in is a sine wave at half the bit rate, with a peak in the middle of bit 13.
	runIn := x.From(12e-6).Window(-1.2e-6, 0).Fit(6.9375e6 / 2)
	assert.InDelta(t, 0, (runIn.Phase-90)/360/(6.9375e6/2), 1e-9)
}

func TestPulsesAreRaisedCosines(t *testing.T) {
	for w, rollOff := range map[*waveform]float64{teletextWaveform: 0.65, wssWaveform: 1} {
		x := make([]float32, 4320)
		times := dsp.Timebase{Step: 1 / testRate}
		one := make(word, w.symbols)
		one[50] = true
		w.drawPulses(x, times, one)
		for i, v := range x {
			at := (times.At(i)-float64(w.start))/float64(w.period) - 50.5
			want := dsp.Sinc(at) * math.Pi / 4 * (dsp.Sinc(rollOff*at+0.5) + dsp.Sinc(rollOff*at-0.5))
			require.InDelta(t, want, float64(v)/float64(w.high), 0.003, "%g symbols from the middle", at)
		}
	}
}

func TestTeletextIsReadEarlyLateAndWithOneWrongBit(t *testing.T) {
	packet, sent := teletextSymbols()
	s := newTeletextSlicer(config(t, "pal").Standard.Raster)
	for _, late := range []float64{-1e-6, 0.4e-6} {
		moved := sent.flipped(20)
		moved.start += late
		got, ok := readTeletext(s, moved.received(line625))
		assert.True(t, ok)
		assert.Equal(t, packet, got)
	}
	for name, damaged := range map[string]symbols{"framing": sent.flipped(17, 20), "address": sent.flipped(24, 25)} {
		_, ok := readTeletext(s, damaged.received(line625))
		assert.False(t, ok, name)
	}
}
