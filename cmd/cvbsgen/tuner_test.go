package main

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

func assertBarsInPNG(t *testing.T, png []byte, within float64, what string) {
	t.Helper()
	img := readPNG(t, png)
	for bar, want := range testkit.Bars {
		var mean [3]float64
		for i := range 16 * 16 {
			for k, v := range rgbAt(img, 50+88*bar+i%16, 200+i/16) {
				mean[k] += v / 256
			}
		}
		assert.InDeltaSlice(t, want[:], mean[:], within, "%s, bar %d", what, bar)
	}
}

func soundIn(t *testing.T, wav []byte) []float32 {
	r, err := container.Open(container.Input{Path: "-", Stdin: bytes.NewReader(wav)})
	require.NoError(t, err)
	data, err := io.ReadAll(r)
	require.NoError(t, err)
	require.NoError(t, r.Close())
	require.Equal(t, "48000", r.Rate.String())
	x := make([]float32, len(data)/2)
	pcm.Unpack(x, data, 2, pcm.S16, pcm.S16.FullScale())
	return x
}

func kilohertzIn(x []float32) complex128 {
	return dsp.FitSine(x, dsp.Tone{Frequency: 1.0 / 48}).Phasor
}

// rfRows returns the values of a report, and the names of its RF rows that fail.
func rfRows(t *testing.T, line string) (values map[string]float64, failed []string) {
	var report struct {
		Measurements []struct {
			Name  string
			Value *float64
			Pass  *bool
		}
	}
	r := try(nil, line+" --json")
	require.NoError(t, json.Unmarshal(r.out, &report), r.errors)
	values = map[string]float64{}
	for _, m := range report.Measurements {
		if m.Value != nil {
			values[m.Name] = *m.Value
		}
		if m.Pass != nil && !*m.Pass && strings.HasPrefix(m.Name, "rf_") {
			failed = append(failed, m.Name)
		}
	}
	return values, failed
}

func TestOurIQComesBack(t *testing.T) {
	inTempDir(t)
	for file, flags := range map[string]string{
		"g.sigmf": "--rf g -t s8 --offset -2M --channel 36", "m.wav": "--rf m", "l.wav": "--rf l",
	} {
		must(t, fmt.Sprint("generate -n 2 -r 16M -o ", file, " ", flags))
		must(t, "decode -o a.png --sound a.wav "+file)
		// SECAM has 2 % in baseband too, and system M's narrow band rounds the burst.
		assertBarsInPNG(t, read(t, "a.png"), map[bool]float64{true: 0.01, false: 0.02}[file == "g.sigmf"], file)
		assert.InDelta(t, 0, cmplx.Abs(kilohertzIn(soundIn(t, read(t, "a.wav")))-0.5), 0.01, file)
		values, failed := rfRows(t, "measure "+file)
		assert.Empty(t, failed, file)
		assert.Contains(t, values, "rf_sound_ratio", file)
	}
	assert.NotEmpty(t, must(t, "scope g.sigmf --view spectrum --from 590 --to 598 -o -"))
}

// hacktvIQ writes three frames of bars and a tone at half of full scale.
func hacktvIQ(t *testing.T, bytesInPair int, flags string) {
	cmd := testkit.Command(t, "hacktv", slices.Concat(strings.Fields(flags), []string{"-o", "-", "bars.mov"})...)
	pipe, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	data := make([]byte, 1_920_000*bytesInPair)
	_, err = io.ReadFull(pipe, data)
	require.NoError(t, pipe.Close())
	require.NoError(t, err, fmt.Sprint("hacktv ended with ", cmd.Wait()))
	write(t, "a.iq", data)
}

func makeHackTVsBars(t *testing.T) {
	still := []byte("P6 832 576 255\n")
	for i := range 832 * 576 {
		for _, v := range testkit.Bars[i%832/104] {
			still = append(still, byte(255*v+0.5))
		}
	}
	write(t, "bars.ppm", still)
	testkit.FFmpeg(t, strings.Fields("-loop 1 -i bars.ppm -f lavfi -i aevalsrc=0.5*sin(2000*PI*t):c=stereo:s=32000 "+
		"-t 0.6 -vf setdar=4/3 -c:v qtrle -c:a pcm_s16le bars.mov")...)
}

func TestHackTVsIQ(t *testing.T) {
	testkit.Need(t, "hacktv")
	inTempDir(t)
	makeHackTVsBars(t)
	hacktvIQ(t, 2, "-m i -t int8 --filter --offset 300000")
	const flags = " a.iq -r 16M -t s8 --rf i"
	require.Equal(t, exitSuccess, try(nil, "decode -o a.y4m --sound a.wav"+flags).code)
	require.Equal(t, exitSuccess, try(nil, "decode -o a.png"+flags).code)
	assertBarsInPNG(t, read(t, "a.png"), 0.01, "filtered")
	values, failed := rfRows(t, "measure"+flags)
	assert.Subset(t, []string{"rf_sound_deviation"}, failed) // hacktv's sound has gaps, which click
	assert.InDelta(t, 300e3, values["rf_carrier_offset"], 50)
	assert.InDelta(t, 76, values["rf_blanking_level"], 0.3)
	assert.InDelta(t, 20, values["rf_white_level"], 0.5)
	var tone float64
	for part := range slices.Chunk(soundIn(t, read(t, "a.wav")), 240) {
		tone = max(tone, cmplx.Abs(kilohertzIn(part)))
	}
	assert.InDelta(t, 0.5, tone, 0.01)

	// Both sidebands, and NICAM inside the video band.
	hacktvIQ(t, 4, "-m l -t int16")
	require.Equal(t, exitSuccess, try(nil, "decode a.iq -r 16M --rf l -o a.png").code)
	assertBarsInPNG(t, read(t, "a.png"), 0.02, "unfiltered")
	values, failed = rfRows(t, "measure a.iq -r 16M --rf l")
	assert.Subset(t, failed, []string{"rf_lower_sideband_2700k", "rf_lower_sideband_4300k"})
	assert.Less(t, values["noise"], 0.1)
}

func TestSoundStaysInStepWhenFramesAreSkipped(t *testing.T) {
	inTempDir(t)
	const rate, start, click = 14e6, 0.025, 0.051 // 11 ms into the second frame
	var data []byte
	for n, v := range testkit.TextbookPAL().Samples(rate, 2)[int(start*rate):] {
		at := start + float64(n)/rate
		z := complex(0.76-0.8*float64(v), 0) + cmplx.Rect(0.2, 2*math.Pi*5.9996e6*at+10*math.Tanh((at-click)/300e-6))
		data = binary.LittleEndian.AppendUint16(data, uint16(int16(2e4*real(z))))
		data = binary.LittleEndian.AppendUint16(data, uint16(int16(2e4*imag(z))))
	}
	r := try(data, "decode - -r 14M --rf i -o a.y4m --sound a.wav")
	require.Equal(t, exitSuccess, r.code, r.errors)
	x := soundIn(t, read(t, "a.wav"))
	require.Len(t, x, 1920)
	assert.InDelta(t, (0.011+50e-6)*48000, slices.Index(x, slices.Max(x)), 1) // de-emphasis delays it
}

func TestReadingIQWrongly(t *testing.T) {
	inTempDir(t)
	must(t, "generate -n 1 -r 12M -o base.wav")
	write(t, "x.sigmf-meta", []byte(`{"global": {"core:datatype": "ci8", "core:sample_rate": 8e6}}`))
	write(t, "x.sigmf-data", make([]byte, 1<<16))
	for line, says := range map[string]string{
		"measure x.sigmf":                              "Name it with --rf",
		"measure x.sigmf --rf g":                       "no vision carrier",
		"measure x.sigmf --rf g --yc":                  "no channels",
		"measure x.sigmf --rf g --offset up":           "not a frequency",
		"measure base.wav --rf g":                      "not one pair",
		"measure base.wav --offset 1M":                 "leave --offset out",
		"decode base.wav -o a.png --sound a.wav":       "no channel of sound",
		"decode base.wav -o a.png --sound base.wav":    "same file",
		"decode base.wav -o a.png --sound a.mp3":       "writes WAV",
		"decode base.wav --output=- --sound=-":         "both go to",
		"scope x.sigmf --view spectrum -o - --from 20": "nothing to draw",
	} {
		r := try(nil, line)
		assert.NotEqual(t, exitSuccess, r.code, line)
		assert.Contains(t, r.errors, says, line)
	}
	assert.Len(t, filesHere(t), 3)
}

func TestTheSoundChannelOfABasebandFile(t *testing.T) {
	inTempDir(t)
	must(t, "generate -s nbtv -r 44100 -n 5 --sound tone -o club.wav")
	must(t, "decode club.wav -o a.y4m --sound a.wav")
	x := soundIn(t, read(t, "a.wav"))
	assert.Len(t, x, 5*3840)
	assert.InDelta(t, 0.5, cmplx.Abs(kilohertzIn(x)), 0.01)
}
