package container

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/standard"
)

// awkward has silence, a subcarrier, noise, and steps from one end of the range to the other.
func awkward(n int) []float32 {
	noise := testkit.Noisy(make([]float32, n), 0.2)
	return testkit.Mapped(noise, func(i int, v float64) float64 {
		return []float64{0, 0.5 * math.Sin(float64(i)*math.Pi/2+1), v, float64(i%2*4 - 2)}[i/5000%4]
	})
}

func write(t *testing.T, o Output, volts []float32) (codes []byte) {
	w, err := Create(o)
	require.NoError(t, err)
	codes = o.NewPacker().Append(nil, volts)
	for part := range slices.Chunk(codes, 600) {
		require.NoError(t, w.Write(part))
	}
	require.NoError(t, w.Commit())
	return codes
}

func ntscOutput(t *testing.T, format *Format, sampleType pcm.Type, channels int) Output {
	ntsc, err := standard.Lookup("ntsc")
	require.NoError(t, err)
	m := Describe(ntsc, ntsc.Fsc.Times(8, 1), sampleType, pcm.Full, channels)
	return Output{Path: filepath.Join(t.TempDir(), "a"), Format: format, Type: sampleType, Metadata: m}
}

func TestFlacGivesBackTheRawBytes(t *testing.T) {
	for sampleType, channels := range map[pcm.Type]int{pcm.U8: 1, pcm.S8: 2, pcm.S16: 1, pcm.U16: 2, pcm.S24: 1} {
		o := ntscOutput(t, FLAC, sampleType, channels)
		codes := write(t, o, awkward(6*4096+6))
		sign := map[bool]string{true: "--sign=signed", false: "--sign=unsigned"}[sampleType.Signed]
		// It also checks the MD5 sum, and a warning is an error.
		raw := testkit.Run(t, "flac", "-w", "-d", "-c", "--force-raw-format", sign, "--endian=little", o.Path)
		assert.True(t, bytes.Equal(codes, raw), sampleType)
		header := testkit.Run(t, "metaflac", "--show-sample-rate", "--show-total-samples", o.Path)
		assert.Equal(t, fmt.Sprintf("28636\n%d\n", (6*4096+6)/channels), string(header))
	}
}

func TestOurFLACComesBackInVolts(t *testing.T) {
	for _, sampleType := range []pcm.Type{pcm.U8, pcm.S16, pcm.S24} {
		for _, rate := range []standard.Rate{standard.NewRate(100e6, 7), standard.NewRate(44100, 1)} {
			var pipe bytes.Buffer
			o := ntscOutput(t, FLAC, sampleType, 1)
			o.Path, o.Stdout, o.Metadata.Rate = "-", &pipe, rate
			write(t, o, slices.Repeat([]float32{-0.2, 0.6}, 2500))
			r, err := Open(Input{Path: "-", Stdin: &pipe})
			require.NoError(t, err)
			codes, err := io.ReadAll(r)
			require.NoError(t, errors.Join(err, r.Close()))
			require.Len(t, codes, 5000*r.Type.Bytes)
			got := make([]float32, 2)
			pcm.Unpack(got, codes, r.Type.Bytes, r.Type, r.Metadata.Channels[0].Scale)
			assert.InDeltaSlice(t, []float32{-0.2, 0.6}, got, 0.003)
			assert.Equal(t, rate, r.Rate)
		}
	}
}

func TestVerilogReadsHex(t *testing.T) {
	o := ntscOutput(t, Hex, pcm.S16, 2)
	millivolts := pcm.Scale{CodesPerVolt: 1000}
	o.Metadata.Levels, o.Metadata.Channels = pcm.Volts, []Channel{{Luma, millivolts}, {Chroma, millivolts}}
	write(t, o, []float32{0, -0.001, 0.7, -0.3, 32.767, 0.016})

	bench := testkit.File(t, "bench.v", fmt.Appendf(nil, `module bench;
		reg signed [15:0] video [0:5];
		integer n;
		initial begin
			$readmemh(%q, video);
			for (n = 0; n < 6; n = n + 1) $write("%%0d ", video[n]);
		end
	endmodule`, o.Path))
	testkit.Run(t, "iverilog", "-o", bench+".vvp", bench)
	assert.Equal(t, "0 -1 700 -300 32767 16 ", string(testkit.Run(t, "vvp", bench+".vvp")))
}

func TestFLACGivesNoLengthThatItCannotHold(t *testing.T) {
	length := func(file []byte) uint64 { return binary.BigEndian.Uint64(file[18:]) & (1<<36 - 1) }
	for samples, want := range map[int64]uint64{1<<36 - 1: 1<<36 - 1, 1 << 36: 0, 1<<36 + 5000: 0} {
		var pipe bytes.Buffer
		o := ntscOutput(t, FLAC, pcm.S16, 1)
		w, err := Create(o)
		require.NoError(t, err)
		require.NoError(t, w.Write(make([]byte, 100)))
		w.written = 2 * samples // in place of an hour's writing
		require.NoError(t, w.Commit())
		file, err := os.ReadFile(o.Path)
		require.NoError(t, err)
		assert.Equal(t, want, length(file))

		o.Path, o.Stdout, o.Samples = "-", &pipe, samples
		write(t, o, make([]float32, 50))
		assert.Equal(t, want, length(pipe.Bytes()))
	}
}
