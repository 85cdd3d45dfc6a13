package container

import (
	"encoding/binary"
	"hash/crc32"
	"io"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/standard"
)

func TestWhatNamesSay(t *testing.T) {
	hertz := func(f int64) standard.Rate { return standard.NewRate(f, 1) }
	var none standard.Rate
	for name, want := range map[string]Naming{
		"a.cs8": {pcm.S8, none, true, 0}, "a.CU8": {pcm.U8, none, true, 0}, "a.cs16": {pcm.S16, none, true, 0},
		"a.cf32": {pcm.F32, none, true, 0}, "a.cfile": {pcm.F32, none, true, 0}, "a.C16": {pcm.S16, none, true, 0},
		"a.complex16s": {pcm.S8, none, true, 0},
		"a.u8":         {Type: pcm.U8}, "a.u16": {Type: pcm.U16}, "a.s16": {Type: pcm.S16}, "a.f32": {Type: pcm.F32},

		"CX_Card_28msps_8-bit.u8":   {Type: pcm.U8, Rate: standard.NewRate(315e6, 11)},
		"cxadc-14.3msps-16bit.raw":  {Type: pcm.U16, Rate: standard.NewRate(315e6, 22)},
		"tape 35.8 MSPS.u8":         {Type: pcm.U8, Rate: standard.NewRate(3150e6, 88)},
		"pal_17.73msps.s16":         {Type: pcm.S16, Rate: hertz(17734475)},
		"side1_40msps.s16":          {Type: pcm.S16, Rate: hertz(40e6)},
		"a_28msps.s16":              {Type: pcm.S16, Rate: hertz(28e6)},
		"a_13,5MSps.bin":            {Rate: hertz(13.5e6)},
		"tv.14.3msps.cs8":           {pcm.S8, hertz(14.3e6), true, 0},
		"g001_591.25M_8000k.cu8":    {pcm.U8, hertz(8e6), true, 591.25e6},
		"SDRuno_20200907_88110kHz.": {Complex: true, Centre: 88.11e6},

		"gqrx_20230806_151838_428000000_200000_fc.raw":     {pcm.F32, hertz(200e3), true, 428e6},
		"2023-08-05_08-02-00_16000000SPS_2274000000Hz.s8":  {pcm.S8, hertz(16e6), true, 2274e6},
		"SDRSharp_20170821_180000Z_7086000Hz_IQ.wav":       {Complex: true, Centre: 7.086e6},
		"HDSDR_20170821_180000Z_7086kHz_RF.wav":            {Complex: true, Centre: 7.086e6},
		"baseband_591250000Hz_12-00-00_01-01-2024.wav":     {Complex: true, Centre: 591.25e6},
		"SDRSharp_20170821_180000Z_7086000Hz_AF.wav":       {},
		"multiburst_5MHz_8bit.raw":                         {},
		"captures_40msps.cs8/a.iq":                         {},
		"2023-08-05_08-02-00_99999999999999999999SPS_0Hz.": {Complex: true},
	} {
		assert.Equal(t, want, ReadName(name), name)
	}
}

func opened(t *testing.T, path string) (*Reader, []byte) {
	r, err := Open(Input{Path: path})
	require.NoError(t, err, path)
	data, err := io.ReadAll(r)
	require.NoError(t, err, path)
	require.NoError(t, r.Close())
	assert.EqualValues(t, len(data), r.Size, path)
	return r, data
}

func TestTheUserOverrulesANameButNotAHeader(t *testing.T) {
	r, _ := opened(t, testkit.File(t, "a_8msps.cu8", []byte("samples!")))
	assert.Equal(t, []string{"by its name, it holds I/Q in u8 at 8 MHz"}, r.Notes())
	require.NoError(t, r.overrule(Input{Rate: standard.NewRate(10e6, 1), Type: pcm.S8}))
	assert.Equal(t, []any{pcm.S8, "10000000", 2}, []any{r.Type, r.Rate.String(), r.Channels})
	assert.Equal(t, []string{"by its name, it holds I/Q"}, r.Notes())

	head, err := wavHeader(pcm.S16, palMetadata(), 0)
	require.NoError(t, err)
	r, _ = opened(t, testkit.File(t, "a_8msps.cu8", head))
	assert.Empty(t, r.Notes())
	assert.ErrorContains(t, r.overrule(Input{Type: pcm.U8}), "holds s16 samples")
}

func packed(t *testing.T, values ...any) (data []byte) {
	for _, v := range values {
		var err error
		data, err = binary.Append(data, le, v)
		require.NoError(t, err)
	}
	return data
}

func TestARecordersChunkMarksIQ(t *testing.T) {
	wav := func(rate uint32) string {
		format := packed(t, []uint16{1, 2}, []uint32{rate, 4 * rate}, []uint16{4, 16})
		times := slices.Repeat([]uint16{2024, 3, 1, 4, 12, 0, 0, 0}, 2)
		auxi := packed(t, times, []uint32{591_250_000, rate}, make([]byte, 124))
		file := chunk(chunk([]byte("RIFF\xff\xff\xff\xffWAVE"), "fmt ", format), "auxi", auxi)
		return testkit.File(t, "a.wav", chunk(file, "data", []byte("IIQQ")))
	}
	r, _ := opened(t, wav(10e6))
	assert.True(t, r.Complex)
	assert.EqualValues(t, 591.25e6, r.Centre)
	r, _ = opened(t, wav(48000))
	assert.False(t, r.Complex, "that is its sound")
}

func TestSDRangel(t *testing.T) {
	for bits, samples := range map[uint32]any{16: []int16{-1 << 14, 1 << 13}, 24: []int32{-1 << 22, 1 << 21}} {
		head := packed(t, uint32(8e6), uint64(5800e6), uint64(1.7e12), bits, uint32(0))
		r, data := opened(t, testkit.File(t, "a.sdriq", packed(t, head, crc32.ChecksumIEEE(head), samples)))
		assert.Equal(t, []any{"8000000", standard.Hertz(5800e6), true}, []any{r.Rate.String(), r.Centre, r.Complex})
		got := make([]float32, 2)
		pcm.Unpack(got, data, r.Type.Bytes, r.Type, r.Type.FullScale())
		assert.InDeltaSlice(t, []float32{-0.5, 0.25}, got, 1e-4)
	}
	_, err := Open(Input{Path: testkit.File(t, "a.sdriq", make([]byte, 40))})
	assert.ErrorContains(t, err, "checksum")
}
