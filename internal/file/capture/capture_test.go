package capture_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/file/capture"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/standard"
)

var le = binary.LittleEndian

func piped(data []byte) capture.Options {
	return capture.Options{Input: container.Input{Path: "-", Stdin: bytes.NewReader(data)}}
}

func file(path string) capture.Options { return capture.Options{Input: container.Input{Path: path}} }

func readAll(opts capture.Options) (*capture.Signal, []float32, error) {
	s, err := capture.Open(opts)
	if err != nil {
		return nil, nil, err
	}
	var all []float32
	for buffer := make([]float32, 1000); err == nil; {
		var n int
		n, err = s.Read(buffer)
		all = append(all, buffer[:n]...)
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return s, all, errors.Join(err, s.Close())
}

func mustRead(t *testing.T, opts capture.Options) (*capture.Signal, []float32) {
	s, x, err := readAll(opts)
	require.NoError(t, err)
	return s, x
}

func s16(x []float32) (data []byte) {
	for _, v := range x {
		data = le.AppendUint16(data, uint16(int16(math.Round(float64(v)*32767))))
	}
	return data
}

func chunk(id string, size uint32, contents string) string {
	return string(le.AppendUint32([]byte(id), size)) + contents
}

const (
	riff = "RIFF\xff\xff\xff\xffWAVE"
	// One channel of 16 bits at 16 MHz, and the samples +1, −1 and 0.
	format  = "fmt \x10\x00\x00\x00\x01\x00\x01\x00\x00\x24\xf4\x00\x00\x48\xe8\x01\x02\x00\x10\x00"
	samples = "\xff\x7f\x01\x80\x00\x00"
)

func TestShapesOfWAV(t *testing.T) {
	ds64 := chunk("ds64", 28, strings.Repeat("\x00", 8)+"\x06"+strings.Repeat("\x00", 19))
	for name, wav := range map[string]string{
		"plain": riff + format + chunk("data", 6, samples),
		"extra chunks": riff + chunk("LIST", 3, "abc\x00") + format + chunk("cvbs", 2, "{x") +
			chunk("data", 6, samples) + chunk("id3 ", 2, "zz"),
		"length of 0":   riff + format + chunk("data", 0, samples),
		"ffmpeg's pipe": riff + format + chunk("data", 0xFFFFFFFF, samples+"\x55"),
		"sox's pipe":    riff + format + chunk("data", 0x7FFFF000, samples),
		"RF64": "RF64\xff\xff\xff\xffWAVE" + ds64 + format +
			chunk("data", 0xFFFFFFFF, samples) + chunk("id3 ", 2, "zz"),
	} {
		for _, opts := range []capture.Options{piped([]byte(wav)), file(testkit.File(t, "signal", []byte(wav)))} {
			s, x := mustRead(t, opts)
			assert.InDeltaSlice(t, []float32{1, -1, 0}, x, 1e-6, name)
			assert.Len(t, x, 3, name)
			assert.Equal(t, "16000000", s.Rate.String())
			assert.False(t, s.Calibrated)
		}
	}
}

func TestHeadersThatLie(t *testing.T) {
	for says, wav := range map[string]string{
		"truncated, with 6 of the 4000000000 bytes": riff + format + chunk("data", 4e9, samples),
		`"fmt " chunk claims 4000000000 bytes`:      riff + chunk("fmt ", 4e9, samples),
		`ends inside its "LIST" chunk`:              riff + chunk("LIST", 4e9, samples),
		"no format chunk":                           riff + chunk("data", 6, samples),
		"no data chunk":                             riff + format,
		"compressed": riff + strings.Replace(format, "\x01", "\x55", 1) +
			chunk("data", 6, samples),
		"do not fill": riff + strings.Replace(format, "\x01\x00\x01", "\x01\x00\x00", 1) +
			chunk("data", 6, samples),
		"version 2": riff + format + chunk("cvbs", 14, `{"version": 2}`) +
			chunk("data", 6, samples),
		"not WAV, FLAC": "FORM\x00\x01\x02\x03AIFF",
		"damaged":       "fLaC\x00\xff\xff\xff",
	} {
		path := testkit.File(t, "a.wav", []byte(wav))
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, _, err := readAll(file(path))
		runtime.ReadMemStats(&after)
		assert.ErrorContains(t, err, says)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(1<<20), says)
	}
	opts := file(testkit.File(t, "a.wav", []byte(riff+format+chunk("data", 4e9, samples))))
	opts.IgnoreLength = true
	_, x := mustRead(t, opts)
	assert.Len(t, x, 3)
}

func FuzzOpen(f *testing.F) {
	f.Add([]byte(riff + format + chunk("data", 6, samples)))
	f.Add([]byte("RF64\xff\xff\xff\xffWAVE" + chunk("ds64", 16, strings.Repeat("\x7f", 16)) +
		format + chunk("data", 0xFFFFFFFF, samples)))
	metadata := `{"version":1,"rate":"16M","channels":[{"codes_per_volt":1e-70}]}`
	f.Add([]byte(riff + format + chunk("cvbs", uint32(len(metadata)), metadata) + chunk("data", 6, samples)))
	f.Fuzz(func(t *testing.T, data []byte) {
		if s, x, err := readAll(piped(data)); err == nil {
			assert.False(t, s.Rate.IsZero())
			assert.False(t, slices.ContainsFunc(x, func(v float32) bool {
				return math.IsNaN(float64(v)) || math.IsInf(float64(v), 0)
			}))
		}
	})
}

func TestWhatFFmpegWrites(t *testing.T) {
	tone := testkit.Mapped(make([]float32, 30000), func(i int, _ float64) float64 {
		return 0.9 * math.Sin(float64(i)/50)
	})
	raw := testkit.File(t, "a.raw", s16(tone))
	for _, c := range []struct {
		header, args, rate string
		within             float64
	}{
		{"20000000", "-c:a pcm_u8 -f wav", "20000000", 0.016}, {"20000000", "-c:a pcm_s24le -f wav", "20000000", 1e-4},
		{"20000000", "-c:a pcm_s32le -rf64 always -f wav", "20000000", 1e-4},
		{"20000000", "-c:a pcm_f32le -f wav", "20000000", 1e-4},
		{"20000000", "-c:a pcm_f64le -f wav", "20000000", 1e-4},
		{"40000", "-f flac", "40000000", 1e-4}, {"28636", "-f flac", "315000000/11", 1e-4},
		{"17734", "-sample_fmt s32 -f flac", "17734475", 1e-4},
		{"40000", "-c:a flac -f ogg", "40000000", 1e-4},
	} {
		args := slices.Concat([]string{"-f", "s16le", "-ar", c.header, "-i", raw}, strings.Fields(c.args))
		path := filepath.Join(t.TempDir(), "signal")
		testkit.FFmpeg(t, append(args, path)...)
		for _, opts := range []capture.Options{file(path), piped(testkit.FFmpeg(t, append(args, "-")...))} {
			s, x := mustRead(t, opts)
			assert.Equal(t, c.rate, s.Rate.String(), c.args)
			require.Len(t, x, len(tone), c.args)
			assert.InDeltaSlice(t, tone, x, c.within, c.args)
		}
	}
}

func TestEightBitAndDamagedFLAC(t *testing.T) {
	raw := testkit.File(t, "a.raw", s16(testkit.Noisy(slices.Repeat([]float32{0.5}, 50000), 0.05)))
	path := filepath.Join(t.TempDir(), "a.flac")
	testkit.Run(t, "sox", "-t", "s16", "-r", "40000", raw, "-b", "8", path)
	_, x := mustRead(t, file(path))
	assert.InDelta(t, 0.5, testkit.Trace{Samples: x}.Mean(), 0.002)

	data, err := os.ReadFile(path)
	require.NoError(t, err)
	_, _, err = readAll(piped(data[:len(data)/2]))
	assert.ErrorContains(t, err, "truncated or damaged")
	opts := piped(data[:len(data)/2])
	opts.IgnoreLength = true
	_, x = mustRead(t, opts)
	assert.InDelta(t, 25000, len(x), 5000)
}

func TestSigMF(t *testing.T) {
	open := func(datatype, data string) ([]float32, error) {
		global := `{"global": {"core:datatype": "` + datatype + `", "core:sample_rate": 14318181.818181818}}`
		meta := testkit.File(t, "a.sigmf-meta", []byte(global))
		require.NoError(t, os.WriteFile(strings.TrimSuffix(meta, "meta")+"data", []byte(data), 0o600))
		s, x, err := readAll(file(meta))
		if err == nil {
			assert.InDelta(t, 315e6/22, float64(s.Rate.Hertz()), 1e-6)
		}
		return x, err
	}
	for datatype, data := range map[string]string{
		"ri16_le": "\x01\x80", "ri16_be": "\x80\x01", "ru8": "\x01", "ri8": "\x81",
		"ru16_le": "\x01\x00", "rf32_be": "\xbf\x80\x00\x00",
	} {
		x, err := open(datatype, data)
		require.NoError(t, err)
		assert.InDeltaSlice(t, []float32{-1}, x, 1e-6, datatype)
	}
	_, err := open("float", samples)
	assert.ErrorContains(t, err, "give one such as ri16_le")
}

func TestOurOwnFilesComeBackInVolts(t *testing.T) {
	pal := standard.All()[0]
	for _, format := range []*container.Format{container.WAV, container.SigMF} {
		path := format.Paths(filepath.Join(t.TempDir(), "a"))[0]
		rate := standard.NewRate(315e6, 22)
		metadata := container.Describe(pal, rate, pcm.S16, pcm.Digital, 2)
		w, err := container.Create(container.Output{Path: path, Format: format, Type: pcm.S16, Metadata: metadata})
		require.NoError(t, err)
		require.NoError(t, errors.Join(w.Write(w.NewPacker().Append(nil, []float32{-0.3, 0, 0.5, -0.2})), w.Commit()))

		opts := file(path)
		opts.SumYC = true
		s, x := mustRead(t, opts)
		assert.InDeltaSlice(t, []float32{-0.3, 0.3}, x, 1e-4)
		assert.True(t, s.Calibrated)
		assert.Equal(t, rate, s.Rate)
	}
}

func TestTheChannelWithVideoIsFound(t *testing.T) {
	video := testkit.TextbookPAL().Samples(16e6, 2)
	var three []float32
	for i, v := range video {
		three = append(three, float32(math.Sin(float64(i)/300)), 0, v)
	}
	threeChannels := strings.NewReplacer("\x01\x00\x01", "\x01\x00\x03", "\x02\x00\x10", "\x06\x00\x10").Replace(format)
	wav := riff + threeChannels + chunk("data", 0, string(s16(three)))
	s, x := mustRead(t, piped([]byte(wav)))
	assert.Equal(t, 3, s.Channel)
	require.Len(t, x, len(video))
	assert.InDeltaSlice(t, video[1e6:][:2000], x[1e6:][:2000], 1e-4)

	opts := piped([]byte(wav))
	opts.Channel, opts.Start = 1, 1e-3
	_, x = mustRead(t, opts)
	assert.InDelta(t, math.Sin(16000.0/300), x[0], 1e-4)
}
