package main

import (
	"encoding/binary"
	"io"
	"math"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// channelOf returns one channel of raw 16-bit samples.
func channelOf(codes []byte, channel, channels int, rate float64) testkit.Trace {
	x := make([]float32, len(codes)/2/channels)
	for i := range x {
		x[i] = float32(int16(binary.LittleEndian.Uint16(codes[2*(i*channels+channel):]))) / 32767
	}
	return testkit.Trace{Samples: x, Rate: rate}
}

const rawNBTV = "generate -s nbtv --container raw -o - "

func TestSoundBesideNarrowbandVideo(t *testing.T) {
	for _, rate := range []int{44100, 48000, 192000} {
		line := rawNBTV + "-n 3 -r " + strconv.Itoa(rate)
		both := must(t, line+" --sound tone:9k")
		assert.Equal(t, channelOf(must(t, line), 0, 1, 1), channelOf(both, 0, 2, 1))
		tone := channelOf(both, 1, 2, float64(rate)).Window(0.01, 0.24).Fit(9000)
		assert.InDelta(t, 0.5, tone.Amplitude, 0.001)
		assert.InDelta(t, 0, tone.Phase, 0.1)
		assert.Less(t, tone.Residual, 3e-4)
	}
}

func TestSoundFromAFile(t *testing.T) {
	inTempDir(t)
	testkit.Run(t, "sox", "-n", "-r", "22050", "-b", "16", "-c", "2", "two.wav",
		"synth", "0.1", "sine", "1000", "sine", "3000", "vol", "0.8")
	testkit.FFmpeg(t, "-i", "two.wav", "two.aiff")
	for _, file := range []string{"two.wav", "two.aiff"} {
		once := channelOf(must(t, rawNBTV+"-n 4 --sound "+file), 1, 2, 48000)
		assert.InDelta(t, 0.4, once.Window(0.01, 0.09).Fit(1000).Amplitude, 0.003, file)
		assert.InDelta(t, 0.4, once.Window(0.01, 0.09).Fit(3000).Amplitude, 0.003, file)
		assert.Zero(t, once.Window(0.105, 0.32).Peak(), file)

		looped := must(t, rawNBTV+"-n 4 --loop --sound "+file)
		assert.InDelta(t, 0.4, channelOf(looped, 1, 2, 48000).Window(0.21, 0.29).Fit(1000).Amplitude, 0.003, file)
		assert.Equal(t, looped[len(looped)*3/4:], must(t, rawNBTV+"-n 1 --start-frame 3 --loop --sound "+file), file)
	}
}

// The film turns white as its sound begins, 0.32 s in.
func TestSoundKeepsInStepWithItsPicture(t *testing.T) {
	inTempDir(t)
	sources := []string{
		"-f", "lavfi", "-i", "color=black:32x48:25:d=0.64,negate=enable='gte(t,0.32)'",
		"-itsoffset", "0.32", "-f", "lavfi", "-i", "sine=1000:r=48000:d=0.32",
	}
	testkit.FFmpeg(t, append(sources, "-c:v", "mpeg2video", "-c:a", "pcm_s16le", "film.mkv")...)
	write(t, "silent.y4m", clip(4))
	onsets := func(codes []byte, after float64) (picture, sound float64) {
		picture = channelOf(codes, 0, 2, 48000).Crossing(0.5, after, after+0.3)
		sound = channelOf(codes, 1, 2, 48000).Crossing(0.05, after, after+0.3)
		return picture, sound
	}
	whole := must(t, rawNBTV+"--fit stretch --sound input --loop -n 20 silent.y4m film.mkv")
	for _, due := range []float64{0.48, 1.28} {
		picture, sound := onsets(whole, due-0.2)
		assert.InDelta(t, due, picture, 0.0005)
		assert.InDelta(t, due, sound, 0.0015) // Matroska counts in milliseconds
	}
	const frame = 3840 * 4
	assert.Equal(t, whole[7*frame:9*frame],
		must(t, rawNBTV+"--fit stretch --sound input --start-frame 7 -n 2 silent.y4m film.mkv"))

	piped := try(read(t, "film.mkv"), rawNBTV+"--fit stretch --sound input -")
	require.Equal(t, exitSuccess, piped.code, piped.errors)
	assert.Equal(t, whole[3*frame:9*frame], piped.out[frame:7*frame])
}

func TestInvert(t *testing.T) {
	inTempDir(t)
	upright, inverted := must(t, rawNBTV+"-n 1 --sound tone"), must(t, rawNBTV+"-n 1 --sound tone --invert")
	assert.InDelta(t, 0, channelOf(inverted, 1, 2, 48000).Fit(1000).Phase, 0.1, "the sound is not inverted")
	for i, v := range channelOf(inverted, 0, 2, 1).Samples {
		require.InDelta(t, -float64(int16(upright[4*i])|int16(upright[4*i+1])<<8), 32767*v, 1.01)
	}
	full := must(t, rawNBTV+"-n 1 -t u8 --invert")
	assert.EqualValues(t, 255, full[123], "the tip of line 2's sync")
	assert.EqualValues(t, 0, slices.Min(full))
}

func TestSlowKeepsTheSamples(t *testing.T) {
	inTempDir(t)
	want := must(t, "generate -n 1 --container raw -o -")
	for flags, rate := range map[string]string{"--slow": "48000", "--slow=96k": "96000", "--slow -r 44100": "44100"} {
		must(t, "generate -n 1 -o slow.wav "+flags)
		assert.Equal(t, rate+"\n", string(testkit.Run(t, "soxi", "-r", "slow.wav")))
		assert.True(t, slices.Equal(want, testkit.Run(t, "sox", "slow.wav", "-t", "raw", "-")), flags)
	}
}

func TestAStalledPipeHoldsItsLastPicture(t *testing.T) {
	std, err := standard.Lookup("mono-625")
	require.NoError(t, err)
	video, patience := clip(4), time.Minute
	cut := len(clip(2))
	r, w := io.Pipe()
	go w.Write(video[:cut]) //nolint:errcheck // a failure shows in the pictures
	opts := picture.Options{Stdin: r, Patience: func() time.Duration { return patience }}
	playlist, err := picture.Open(t.Context(), std.Raster, opts, "-")
	require.NoError(t, err)
	defer playlist.Close() //nolint:errcheck // the same
	var shown []int
	for field := range int64(12) {
		switch field {
		case 4:
			patience = time.Millisecond
		case 8:
			patience = time.Minute
			go w.Write(video[cut:]) //nolint:errcheck // the same
		}
		p, err := playlist.Field(field)
		require.NoError(t, err)
		row := picture.NewRow(720)
		p.Row(row, 288)
		shown = append(shown, int(math.Round(float64(row.Y[360])*219/40)))
	}
	assert.Equal(t, []int{0, 0, 1, 1, 1, 1, 1, 1, 2, 2, 3, 3}, shown)
}

func TestBadSoundAndRFAreRefused(t *testing.T) {
	inTempDir(t)
	checkRefusals(t, []refusal{
		{
			"generate -o x.wav -r 48k", 2,
			"For a sound card use --standard nbtv, or play pal in slow motion with --slow.",
		},
		{"generate -o x.wav --sound tone", 2, "--rf"},
		{"generate -o x.wav -s nbtv --sound tone:30k", 2, "15 kHz"},
		{"generate -o x.wav -s nbtv --sound input", 2, "no sound of its own"},
		{"generate -o x.wav -s nbtv --sound gone.wav", 1, "gone.wav: file does not exist"},
		{"generate -o x.wav -s nbtv --sound -", 2, "standard input"},
		{"generate -o x.wav --slow=fast", 2, "--slow"},
		{"generate -o x.wav --rf z", 2, "b, g, i"},
		{"generate -o x.wav --rf m -s pal", 2, "choose ntsc"},
		{"generate -o x.wav --rf i -r 12M", 2, "12.3 MHz"},
		{"generate -o x.wav --rf i -r 16M --offset 3M", 2, "18.3 MHz"},
		{"generate -o x.wav --rf i --yc", 2, "composite"},
		{"generate -o x.wav --rf i --invert", 2, "polarity"},
		{"generate -o x.wav --rf i --levels volts", 2, "fills the range"},
		{"generate -o x.wav --rf i --channel 99", 2, "21–69"},
		{"generate -o x.wav --rf i --frequency 591.25", 2, "with its unit"},
		{"generate -o x.wav --rf i --frequency 591M --channel 36", 2, "conflict"},
		{"generate -o x.wav --channel 36", 2, "--rf"},
	})
}
