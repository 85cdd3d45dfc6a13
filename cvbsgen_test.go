package cvbsgen_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

var (
	sixteenMegahertz = standard.NewRate(16_000_000, 1)
	rawFloats        = cvbsgen.Format{Container: "raw", Type: "f32"}
)

const palFrame = 640_000 // samples at 16 MHz

func bars(t *testing.T, c cvbsgen.Config) *cvbsgen.Signal {
	t.Helper()
	s, err := cvbsgen.GeneratePattern("bars", c)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, s.Close()) })
	return s
}

func lookup(t *testing.T, name string) standard.Standard {
	std, err := standard.Lookup(name)
	require.NoError(t, err)
	return std
}

// readAll reads in pieces of an odd size, which splits lines and pairs.
func readAll(t *testing.T, s *cvbsgen.Signal) (volts []float32) {
	for piece := make([]float32, 9973); ; {
		n, err := s.Read(piece)
		volts = append(volts, piece[:n]...)
		if err != nil {
			require.ErrorIs(t, err, io.EOF)
			return volts
		}
	}
}

func TestReadGivesTheVoltsOfAFloatFile(t *testing.T) {
	for name, c := range map[string]cvbsgen.Config{
		"plain":    {},
		"impaired": {Impairments: []string{"vhs", "line-rate=1%"}, StartFrame: 3},
		"Y/C":      {Impairments: []string{"echo=5"}, Encoder: encoder.Options{SeparateYC: true}},
		"data":     {Data: cvbsgen.Data{TimeCode: "10:00:00:00", WideScreen: "16:9"}},
	} {
		c.Frames, c.Rate = 1, sixteenMegahertz
		var file bytes.Buffer
		require.NoError(t, bars(t, c).WriteStream(t.Context(), &file, rawFloats))
		s := bars(t, c)
		length := s.Len()
		read, err := binary.Append(nil, binary.LittleEndian, readAll(t, s))
		require.NoError(t, err)
		assert.True(t, bytes.Equal(file.Bytes(), read), name)
		assert.EqualValues(t, 4*length*int64(s.Channels()), len(read), name)
	}
}

func TestNoiseHasTheLevelThatWasAskedFor(t *testing.T) {
	c := cvbsgen.Config{Frames: 1, Rate: standard.NewRate(12_000_000, 1)}
	clean := readAll(t, bars(t, c))
	c.Impairments = []string{"noise=40dB"}
	noisy := readAll(t, bars(t, c))
	var power float64
	for i := range clean {
		power += math.Pow(float64(noisy[i]-clean[i]), 2) / float64(len(clean))
	}
	assert.InEpsilon(t, 0.007, math.Sqrt(power), 0.02)
	c.Seed = 1
	assert.NotEqual(t, noisy[:100], readAll(t, bars(t, c))[:100])
}

func TestTheEncodersOwnOptionsHold(t *testing.T) {
	fast := encoder.Options{Rate: sixteenMegahertz, Frames: 1, Faults: encoder.Faults{LineRate: 1.0 / 24}}
	assert.InDelta(t, palFrame*24/25, len(readAll(t, bars(t, cvbsgen.Config{Encoder: fast}))), 1)
}

func TestAPatternLastsForItsHoldInAFile(t *testing.T) {
	nbtv := cvbsgen.Config{Standard: lookup(t, "nbtv")}
	s := bars(t, nbtv)
	assert.Zero(t, s.Len())
	path := filepath.Join(t.TempDir(), "a.wav")
	require.NoError(t, s.WriteFile(t.Context(), path, cvbsgen.Format{}))
	written, expected := s.Progress()
	assert.Equal(t, [2]int64{13 * 3840, 13 * 3840}, [2]int64{written, expected}, "12.5 frames, rounded")

	nbtv.Pictures.Loop = true
	assert.ErrorIs(t, bars(t, nbtv).WriteFile(t.Context(), path, cvbsgen.Format{}), cvbsgen.ErrSetting)
}

func TestEveryKindOfSignalCanBeMeasured(t *testing.T) {
	for name, c := range map[string]cvbsgen.Config{
		"pal":  {Encoder: encoder.Options{SeparateYC: true}},
		"ntsc": {RF: cvbsgen.RF{System: "m", Offset: -standard.Megahertz}},
		"nbtv": {Standard: lookup(t, "nbtv"), Sound: cvbsgen.Sound{Source: "tone"}},
	} {
		c.Frames = 4
		report, err := cvbsgen.Measure(bars(t, c), cvbsgen.MeasureOptions{})
		require.NoError(t, err, name)
		assert.Equal(t, name, report.Standard)
		assert.True(t, report.Pass, "%s: %v", name, report.Table())
		assert.NotEmpty(t, report.Bars, name)
	}
}

func TestAFileCanBeWrittenInAnotherFormat(t *testing.T) {
	t.Chdir(t.TempDir())
	c := cvbsgen.Config{Frames: 1, Rate: sixteenMegahertz}
	require.NoError(t, bars(t, c).WriteFile(t.Context(), "a.wav", cvbsgen.Format{Type: "f32"}))
	require.NoError(t, bars(t, c).WriteFile(t.Context(), "direct.u8", cvbsgen.Format{}))
	file, err := cvbsgen.Open("a.wav", cvbsgen.OpenOptions{})
	require.NoError(t, err)
	assert.EqualValues(t, palFrame, file.Len())
	require.NoError(t, file.WriteFile(t.Context(), "copy.u8", cvbsgen.Format{}))
	direct, _ := os.ReadFile("direct.u8")
	copied, _ := os.ReadFile("copy.u8")
	assert.Len(t, copied, palFrame)
	assert.True(t, bytes.Equal(direct, copied))

	_, err = cvbsgen.Open("copy.u8", cvbsgen.OpenOptions{})
	assert.ErrorIs(t, err, cvbsgen.ErrNoRate)
	file, err = cvbsgen.Open("copy.u8", cvbsgen.OpenOptions{Rate: sixteenMegahertz})
	require.NoError(t, err)
	assert.ErrorContains(t, file.WriteFile(t.Context(), "b.wav", cvbsgen.Format{}), "known levels")
}

func TestWrongSettingsAreMarkedAndNameNoFlag(t *testing.T) {
	write := func(c cvbsgen.Config, name string, f cvbsgen.Format) error {
		s, err := cvbsgen.GeneratePattern("bars", c)
		if err != nil {
			return err
		}
		return s.WriteFile(t.Context(), filepath.Join(t.TempDir(), name), f)
	}
	config := func(c cvbsgen.Config) error { return write(c, "a.wav", cvbsgen.Format{}) }
	play := func(name string, c cvbsgen.Config) error {
		d, err := cvbsgen.OpenDevice(name, cvbsgen.DeviceOptions{})
		if err != nil {
			return err
		}
		return d.Play(t.Context(), bars(t, c))
	}
	_, noSource := cvbsgen.Generate(nil, cvbsgen.Config{})
	jittery := encoder.Options{Faults: encoder.Faults{Jitter: standard.Nanosecond}}
	systemI := cvbsgen.Config{RF: cvbsgen.RF{System: "i"}}
	for says, err := range map[string]error{
		"no picture source":     noSource,
		"Did you mean noise?":   config(cvbsgen.Config{Impairments: []string{"nois=4"}}),
		"choose nbtv":           config(cvbsgen.Config{Rate: standard.NewRate(48000, 1)}),
		"between frames 0":      config(cvbsgen.Config{Frames: -1}),
		"no effect on baseband": config(cvbsgen.Config{RF: cvbsgen.RF{Channel: "36"}}),
		"no place beside video": config(cvbsgen.Config{Sound: cvbsgen.Sound{Source: "tone"}}),
		"only one of the two":   config(cvbsgen.Config{Impairments: []string{"vhs"}, Encoder: jittery}),
		"not a time code":       config(cvbsgen.Config{Data: cvbsgen.Data{TimeCode: "ten"}}),
		"name the container":    write(cvbsgen.Config{}, "a.mp4", cvbsgen.Format{}),
		"plain video":           write(systemI, "a.tbc", cvbsgen.Format{}),
		"sets the polarity":     write(systemI, "a.wav", cvbsgen.Format{Invert: true}),
		"Did you mean hackrf?":  play("hakrf", systemI),
		"needs a frequency":     play("hackrf", systemI),
		"not I/Q":               play("fl2k", systemI),
	} {
		if assert.ErrorIs(t, err, cvbsgen.ErrSetting, says) {
			assert.ErrorContains(t, err, says)
			assert.NotContains(t, err.Error(), "--")
		}
	}
	_, err := cvbsgen.GenerateFiles([]string{"gone.png"}, cvbsgen.Config{})
	assert.ErrorIs(t, err, fs.ErrNotExist)
	assert.NotErrorIs(t, err, cvbsgen.ErrSetting)
}

// stalling gives some fields, and then waits for ever.
type stalling struct {
	fields  int64
	stalled func()
	over    <-chan struct{}
}

func (s stalling) Field(n int64) (picture.Picture, error) {
	if n >= s.fields {
		s.stalled()
		<-s.over
	}
	return grey(0.5), nil
}

func TestAStalledSourceCannotHoldUpTheEndOfAFile(t *testing.T) {
	for _, fields := range []int64{0, 8} {
		ctx, cancel := context.WithCancel(t.Context())
		s, err := cvbsgen.Generate(stalling{fields, cancel, t.Context().Done()}, cvbsgen.Config{})
		require.NoError(t, err)
		path := filepath.Join(t.TempDir(), "a.wav")
		require.ErrorIs(t, s.WriteFile(ctx, path, cvbsgen.Format{}), context.Canceled)
		assert.NoError(t, s.Close())
		file, err := cvbsgen.Open(path, cvbsgen.OpenOptions{})
		if written, _ := s.Progress(); fields == 0 {
			assert.ErrorIs(t, err, fs.ErrNotExist)
		} else if assert.NoError(t, err) {
			assert.Equal(t, written, file.Len())
			assert.NoError(t, file.Close())
		}
	}
}

func TestWarningsAndASignalThatIsSpent(t *testing.T) {
	video := testkit.Video{Width: 8, Height: 6, Frames: 2, Tags: "F25:1 Cmono"}
	video.Code = func(_, _, _, _ int) int { return 235 }
	var warnings error
	c := cvbsgen.Config{Frames: 3, Rate: sixteenMegahertz, Impairments: []string{"gain=6dB"}}
	c.Pictures.Stdin, c.Warn = bytes.NewReader(video.Bytes()), func(err error) { warnings = errors.Join(warnings, err) }
	s, err := cvbsgen.GenerateFiles([]string{"-"}, c)
	require.NoError(t, err)
	require.NoError(t, s.WriteStream(t.Context(), io.Discard, cvbsgen.Format{}))
	assert.ErrorContains(t, warnings, "the input ended after 2 of 3 frames; a loop would repeat it")
	assert.ErrorContains(t, warnings, "beyond the range of the level scale volts")
	_, err = s.Read(make([]float32, 1))
	assert.ErrorIs(t, err, fs.ErrClosed)

	s = bars(t, cvbsgen.Config{})
	_, err = s.Read(make([]float32, 1))
	require.NoError(t, err)
	assert.ErrorContains(t, s.WriteStream(t.Context(), io.Discard, cvbsgen.Format{}), "generate it again")
}

func TestTheProgramInTheREADMERunsInAModuleOfItsOwn(t *testing.T) {
	readme, err := os.ReadFile("README.md")
	require.NoError(t, err)
	program := regexp.MustCompile("(?s)```go\r?\n(package main.*?)```").FindSubmatch(readme)
	require.NotNil(t, program)
	assert.Less(t, bytes.Count(program[1], []byte("\n")), 25)

	checkout, err := os.Getwd()
	require.NoError(t, err)
	module, err := os.ReadFile("go.mod")
	require.NoError(t, err)
	sums, err := os.ReadFile("go.sum")
	require.NoError(t, err)
	const ours = "github.com/cvbsgen/cvbsgen"
	own := strings.Replace(string(module), "module "+ours, "module example", 1)
	own += "require " + ours + " v0.0.0\nreplace " + ours + " => " + strconv.Quote(checkout) + "\n"
	t.Chdir(t.TempDir())
	for name, contents := range map[string][]byte{"main.go": program[1], "go.mod": []byte(own), "go.sum": sums} {
		require.NoError(t, os.WriteFile(name, contents, 0o600))
	}
	testkit.Run(t, "go", "run", ".")

	file, err := cvbsgen.Open("bars.wav", cvbsgen.OpenOptions{})
	require.NoError(t, err)
	assert.EqualValues(t, 17_734_475, file.Len(), "a second at 4fsc")
	assert.NoError(t, file.Close())
}
