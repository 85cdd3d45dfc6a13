package picture_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
)

// played returns the sound of a PAL playlist, and the luma of its fields at 50 samples a second.
func played(t *testing.T, opts picture.Options, paths ...string) (sound, light testkit.Trace) {
	t.Helper()
	opts.Sound = true
	list := open(t, pal, opts, paths...)
	sound.Rate, light.Rate = picture.SoundRate, 50
	for n := int64(0); ; n++ {
		p, err := list.Field(n)
		if errors.Is(err, io.EOF) {
			return sound, light
		}
		require.NoError(t, err)
		samples := make([]float32, picture.SoundRate/50)
		require.NoError(t, list.Sound(samples, 0))
		sound.Samples, light.Samples = append(sound.Samples, samples...), append(light.Samples, row(p, 288).Y[360])
	}
}

// onsets returns the times at which a trace passes a level, after 0.3 s below it.
func onsets(x testkit.Trace, level float32) (times []float64) {
	last := math.Inf(-1)
	for i, v := range x.Samples {
		if at := float64(i) / x.Rate; v > level {
			if at-last > 0.3 {
				times = append(times, at)
			}
			last = at
		}
	}
	return times
}

// flashes is two inputs to ffmpeg: a picture and a tone that come on together, 0.4 s into each second.
func flashes(seconds float64, layout string) string {
	const on = "between(mod(t,1),0.399,0.59)"
	return fmt.Sprintf("-f lavfi -i color=black:64x48:25:d=%g,negate=enable='%s' "+
		"-f lavfi -i aevalsrc='0.2*sin(2000*PI*t)*%[2]s':s=48000:d=%[1]g:c=%[3]s", seconds, on, layout)
}

func TestFFmpegKeepsTimeThroughAChangeOfSound(t *testing.T) {
	for name, c := range map[string]struct{ first, second, ext string }{
		"2.0 to 5.1":    {"stereo -c:a ac3", "5.1 -c:a ac3", "ts"},
		"5.1 to 2.0":    {"5.1 -c:a ac3", "stereo -c:a ac3", "ts"},
		"rate":          {"stereo -c:a mp2", "mono -c:a mp2 -ar 32000", "ts"},
		"time runs on":  {"stereo -c:a ac3", "5.1 -c:a ac3 -output_ts_offset 3", "ts"},
		"time jumps on": {"stereo -c:a ac3", "5.1 -c:a ac3 -output_ts_offset 500", "ts"},
		"programme":     {"stereo -c:a ac3", "5.1 -c:a ac3", "vob"},
	} {
		part := func(sound string) string {
			layout, coding, _ := strings.Cut(sound, " ")
			return made(t, "a."+c.ext, "%s -c:v mpeg2video -q:v 2 %s", flashes(3, layout), coding)
		}
		sound, light := played(t, picture.Options{}, joined(t, part(c.first), part(c.second)))
		beeps, seen := onsets(sound, 0.05), onsets(light, 0.5)
		if assert.Len(t, beeps, 6, name) && assert.Len(t, seen, 6, name) {
			// The join itself takes as long as the sound's last frame overhangs the picture.
			assert.InDeltaSlice(t, []float64{0.4, 1.4, 2.4, 3.4, 4.4, 5.4}, beeps, 0.05, name)
			assert.InDeltaSlice(t, seen, beeps, 0.012, name)
		}
	}
}

func TestFFmpegKeepsSoundWithItsPicture(t *testing.T) {
	for name, coding := range map[string]string{
		"sparse.mp4": "-vf mpdecimate -vsync vfr", "sparse.mkv": "-vf mpdecimate -vsync vfr -c:a aac",
		"a.mkv": "-c:a aac -ar 44100", "a.webm": "-c:v libvpx -c:a libvorbis", "a.ogv": "-c:a libvorbis",
		"a.ts": "-c:a aac", "a.mov": "-c:a pcm_s24le",
		"gap.mkv":  "-af aselect='not(between(t,0.8,1.2))' -c:a pcm_s16le",
		"late.mkv": "-vf select='gte(t,0.3)' -vsync vfr -c:a pcm_s16le",
	} {
		sound, light := played(t, picture.Options{}, made(t, name, "%s %s", flashes(2, "stereo"), coding))
		want := []float64{0.4, 1.4}
		assert.InDeltaSlice(t, want, onsets(light, 0.5), 1e-9, name)
		assert.InDeltaSlice(t, want, onsets(sound, 0.05), 0.002, name)
		assert.Len(t, light.Samples, 100, name)
	}
}

const blackSecond = "-f lavfi -i color=black:64x48:25:d=1"

func tone(hertz int) string {
	return fmt.Sprintf(" -f lavfi -i aevalsrc='0.5*sin(2*PI*%d*t)':s=48000:d=1", hertz)
}

func level(sound testkit.Trace, hertz float64) float64 {
	return sound.Window(0.3, 0.8).Fit(hertz).Amplitude
}

func TestFFmpegChoosesASoundTrack(t *testing.T) {
	path := made(t, "a.mkv", "%s -map 0 -map 1 -map 2 -map 3 -c:a flac -disposition:a:0 0 -disposition:a:1 default "+
		"-metadata:s:a:0 language=eng -metadata:s:a:1 language=fre -metadata:s:a:2 language=ger",
		blackSecond+tone(500)+tone(1000)+tone(2000))
	for choice, hertz := range map[string]float64{
		"": 1000, "1": 500, "3": 2000, "en": 500, "ENG": 500, "fra": 1000, "de": 2000, "deu": 2000, "German": 2000,
	} {
		sound, _ := played(t, picture.Options{SoundTrack: choice}, path)
		assert.InDelta(t, 0.5, level(sound, hertz), 0.001, choice)
	}
	for _, choice := range []string{"0", "4", "it", "loud"} {
		_, err := picture.Open(t.Context(), pal.raster, picture.Options{SoundTrack: choice}, path)
		assert.ErrorContains(t, err, "choose from 1 (eng), 2 (fre), 3 (ger)")
	}
}

func TestFFmpegTakesSoundFromThePicturesProgramme(t *testing.T) {
	path := made(t, "a.ts", "%s -map 1 -map 0 -map 2 -program st=0 -program st=1:st=2",
		blackSecond+tone(500)+tone(1000))
	sound, _ := played(t, picture.Options{}, path)
	assert.InDelta(t, 0.5, level(sound, 1000), 0.01)
}

func TestFFmpegMixesChannels(t *testing.T) {
	// Channel n has a tone of 200 n Hz.
	channels := func(n int, amplitude float64) string {
		var tones []string
		for i := range n {
			tones = append(tones, fmt.Sprintf("%g*sin(2*PI*%d*t)", amplitude, 200*(i+1)))
		}
		return "-f lavfi -i aevalsrc='" + strings.Join(tones, "|") + "':s=48000:d=1"
	}
	const side = 0.354
	tenth := []float64{0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1}
	for _, c := range []struct {
		name, layout string
		want         []float64
	}{
		{"a.mkv", ":c=mono -c:a flac", []float64{1}},
		{"a.mkv", ":c=stereo -c:a flac", []float64{0.5, 0.5}},
		{"a.mkv", ":c=5.1 -c:a flac", []float64{0.5, 0.5, 1, 0, side, side}},
		{"a.mkv", ":c=5.1(side) -c:a flac", []float64{0.5, 0.5, 1, 0, side, side}},
		{"a.mkv", ":c=7.1 -c:a flac", []float64{0.5, 0.5, 1, 0, side, side, side, side}},
		{"a.mkv", " -c:a pcm_s16le", []float64{0.5, 0.5, 1, 0, side, side}},
		{"a.mkv", " -c:a pcm_s16le", []float64{0.25, 0.25, 0.25, 0.25}},
		{"a.mkv", " -c:a pcm_s16le", tenth},
	} {
		path := made(t, c.name, "%s %s%s", blackSecond, channels(len(c.want), 0.25), c.layout)
		sound, _ := played(t, picture.Options{}, path)
		for i, weight := range c.want {
			assert.InDelta(t, weight/4, level(sound, 200*float64(i+1)), 0.001, "%d%s: %d", len(c.want), c.layout, i)
		}
	}

	loud := made(t, "a.mkv", "%s -f lavfi -i aevalsrc='0.9*sin(2000*PI*t)':s=48000:d=1:c=5.1 -c:a flac", blackSecond)
	sound, _ := played(t, picture.Options{}, loud)
	fit := sound.Window(0.3, 0.8).Fit(1000)
	assert.InDelta(t, 1, fit.Amplitude, 0.002, "it is turned down to full scale")
	assert.Less(t, fit.Residual, 0.001, "and not clipped")
}

func TestFFmpegPlaysSoundToItsEnd(t *testing.T) {
	grey, long := greyFile(t, 102), "-f lavfi -i aevalsrc='0.5*sin(2000*PI*t)':s=44100:d=3"
	for _, c := range []struct {
		name, args string
		luma       float64
	}{
		{"one picture.mp4", "-i " + grey + " " + long + " -s 64x48", 0.4},
		{"one picture.mkv", "-i " + grey + " " + long + " -s 64x48 -c:a flac", 0.4},
		{"short picture.mkv", "-loop 1 -t 1 -i " + grey + " " + long + " -s 64x48 -c:a flac", 0.4},
		{"cover.mp3", "-i " + grey + " " + long + " -map 0 -map 1 -c:v copy", 0.4},
		{"cover.flac", "-i " + grey + " " + long + " -map 0 -map 1 -c:v copy -disposition:v attached_pic", 0.4},
		{"a.ogg", long, 0},
		{"a.wav", long, 0},
	} {
		path := made(t, c.name, "%s", c.args)
		sources := map[string]picture.Options{path: {}}
		if !strings.Contains(c.name, ".mp") { // these need to seek to know their exact length
			sources["-"] = picture.Options{Stdin: bytes.NewReader(contents(t, path))}
		}
		for source, opts := range sources {
			sound, light := played(t, opts, source)
			require.Equal(t, 150, len(light.Samples), "%s from %s", c.name, source)
			assert.InDelta(t, c.luma, light.Samples[149], 0.01, c.name)
			assert.InDelta(t, 0.5, sound.Window(2.5, 2.9).Fit(1000).Amplitude, 0.03, c.name)
		}
		assert.Len(t, codes(t, open(t, pal, picture.Options{}, path), 0, 999), 150, "%s, without its sound", c.name)
	}

	signal := made(t, "a.wav", "-f lavfi -i sine=r=13500000:d=0.01")
	_, err := picture.Open(t.Context(), pal.raster, picture.Options{}, signal)
	assert.ErrorContains(t, err, "it is a signal at 13.5 MHz")
}

// withEmptyPackets adds some to each Ogg page of the second stream, as one recorder does.
func withEmptyPackets(file []byte) (spoilt []byte) {
	const header, empties = 27, 100
	var serials []string
	for len(file) > 0 {
		segments := file[header:][:file[header-1]]
		size := header + len(segments)
		for _, s := range segments {
			size += int(s)
		}
		page, granule := slices.Clone(file[:size]), binary.LittleEndian.Uint64(file[6:])
		serials = append(serials, string(page[14:18]))
		if granule > 0 && serials[len(serials)-1] == serials[1] && len(segments)+empties < 256 {
			page = slices.Insert(page, header, make([]byte, empties)...)
			page[header-1] += empties
			clear(page[22:26])
			var sum uint32
			for _, b := range page {
				sum ^= uint32(b) << 24
				for range 8 {
					sum = sum<<1 ^ sum>>31*0x04c11db7
				}
			}
			binary.LittleEndian.PutUint32(page[22:], sum)
		}
		spoilt, file = append(spoilt, page...), file[size:]
	}
	return spoilt
}

func TestFFmpegPlaysOggWithEmptyPackets(t *testing.T) {
	whole := contents(t, made(t, "a.ogv", "%s -c:a libvorbis -page_duration 100000", flashes(3, "stereo")))
	sound, light := played(t, picture.Options{}, testkit.File(t, "a.ogv", withEmptyPackets(whole)))
	want := []float64{0.4, 1.4, 2.4}
	assert.InDeltaSlice(t, want, onsets(light, 0.5), 1e-9)
	assert.InDeltaSlice(t, want, onsets(sound, 0.05), 0.004)
	assert.Len(t, light.Samples, 150)
}
