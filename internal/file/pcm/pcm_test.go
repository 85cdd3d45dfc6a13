package pcm_test

import (
	"encoding/binary"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

func codes(t pcm.Type, data []byte) (all []float64) {
	for ; len(data) > 0; data = data[t.Bytes:] {
		var word [8]byte
		copy(word[8-t.Bytes:], data[:t.Bytes])
		raw := binary.LittleEndian.Uint64(word[:])
		switch {
		case t.Float:
			all = append(all, float64(math.Float32frombits(uint32(raw>>32))))
		case t.Signed:
			all = append(all, float64(int64(raw)>>(64-t.Bits())))
		default:
			all = append(all, float64(raw>>(64-t.Bits())))
		}
	}
	return all
}

func TestCodes(t *testing.T) {
	const ire = 1.0 / 140
	for _, c := range []struct {
		standard string
		kind     pcm.Type
		levels   pcm.Levels
		volts    []float32
		want     []float64
		clipped  int64
	}{
		{
			"pal", pcm.S16, pcm.Volts, []float32{-0.3, 0, 0.7, 1, 1.1, -5},
			[]float64{-9830, 0, 22937, 32767, 32767, -32768}, 2,
		},
		{"pal", pcm.U16, pcm.Volts, []float32{0, -0.25, 2}, []float64{32768, 24576, 65535}, 1},
		{"pal", pcm.U8, pcm.Volts, []float32{0, 0.7, -1}, []float64{128, 217, 1}, 0},
		{"pal", pcm.S24, pcm.Volts, []float32{-0.25, 1}, []float64{-2097152, 8388607}, 0},
		{"pal", pcm.S32, pcm.Volts, []float32{-0.25, 1, 3}, []float64{-536870912, 2147483647, 2147483647}, 1},
		{"pal", pcm.F32, pcm.Volts, []float32{-0.25, 3}, []float64{-0.25, 3}, 0},
		{"pal", pcm.U8, pcm.Full, []float32{-0.3, 0, 0.9333, -0.31}, []float64{0, 62, 255, 0}, 1},
		{"pal", pcm.S8, pcm.Full, []float32{-0.3, 0.9333}, []float64{-128, 127}, 0},
		{"mono-625", pcm.S32, pcm.Full, []float32{-0.3}, []float64{math.MinInt32}, 0},
		{"mono-625", pcm.F32, pcm.Full, []float32{-0.3, 0.7, 0.8}, []float64{-1, 1, 1}, 1},
		{
			"pal", pcm.U16, pcm.Digital, []float32{-0.3, 0, 0.7, 0.9333, -0.4},
			[]float64{4 * 64, 256 * 64, 844 * 64, 1019 * 64, 4 * 64}, 2,
		},
		{
			"ntsc", pcm.U16, pcm.Digital, []float32{-40 * ire, 0, 7.5 * ire, 100 * ire},
			[]float64{16 * 64, 240 * 64, 282 * 64, 800 * 64}, 0,
		},
		{"ntsc", pcm.S16, pcm.Digital, []float32{0}, []float64{240*64 - 32768}, 0},
		{"ntsc", pcm.U8, pcm.Digital, []float32{-1, 0, 100 * ire, 2}, []float64{1, 60, 200, 254}, 2},
	} {
		std, err := standard.Lookup(c.standard)
		require.NoError(t, err)
		p := pcm.NewPacker(c.kind, c.levels, c.levels.Scale(c.kind, std))
		assert.InDeltaSlice(t, c.want, codes(c.kind, p.Append(nil, c.volts)), 1e-6, "%v %v", c.kind, c.levels)
		assert.Equal(t, c.clipped, p.Clipped(), "%v %v", c.kind, c.levels)
	}
}

func TestChromaIsCentred(t *testing.T) {
	luma := pcm.Digital.Scale(pcm.U16, standard.All()[0])
	p := pcm.NewPacker(pcm.U16, pcm.Digital, luma, luma.Centred(pcm.U16))
	packed := p.Append(nil, []float32{0, 0, 0.7, -0.1})
	assert.Equal(t, []float64{16384, 32768, 54016, 32768 - 5376}, codes(pcm.U16, packed))
}

func TestUnpackingUnsignedWordsOfAnyLength(t *testing.T) {
	for _, n := range []int{1, 7, 1024, 2501} {
		src, want, got := make([]byte, 2*n), make([]float32, n), make([]float32, n)
		for i := range want {
			code := uint16(65535 - 40503*i)
			src[2*i], src[2*i+1], want[i] = byte(code), byte(code>>8), (float32(code)-16384)/50000
		}
		pcm.Unpack(got, src, 2, pcm.U16, pcm.Scale{ZeroCode: 16384, CodesPerVolt: 50000})
		assert.InDeltaSlice(t, want, got, 1e-6)
	}
}
