package instrument

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func packed(order binary.ByteOrder, values ...any) (data []byte) {
	for _, v := range values {
		data, _ = binary.Append(data, order, v)
	}
	return data
}

func samplesOf[T any](from, to int, value func(i int) T) (x []T) {
	for i := from; i < to; i++ {
		x = append(x, value(i))
	}
	return x
}

func floats(from, to int) []float32 {
	return samplesOf(from, to, func(i int) float32 { return float32(wave(i)) })
}

func shorts(offset int) []int16 {
	return samplesOf(0, count, func(i int) int16 { return int16(code(i) + offset) })
}

func isf(settings string, order binary.ByteOrder) []byte {
	return append([]byte(settings+";:CURVE #46000"), packed(order, shorts(100))...)
}

// bin has two waveforms of 140 bytes of header, the second of them flat.
func bin(head []byte, dataHeader int) []byte {
	for _, x := range [][]float32{floats(0, count), make([]float32, count)} {
		waveform := packed(le, []uint32{140, 1, 1, count, 1, 0}, 0.0, 1/rate, -2e-5, make([]byte, 92))
		data := packed(le, uint32(dataHeader), []uint16{1, 4}, uint32(4*count), make([]byte, dataHeader-12), x)
		head = slices.Concat(head, waveform, data)
	}
	return head
}

func trc() []byte {
	d := append([]byte("WAVEDESC"), make([]byte, 338)...)
	copy(d[32:], packed(le, []uint16{1, 1}, uint32(346)))
	copy(d[60:], packed(le, uint32(2*count)))
	copy(d[156:], packed(le, []float32{0.001, -0.2}))
	copy(d[176:], packed(le, float32(1/rate)))
	return slices.Concat([]byte("#9000006346"), d, packed(le, shorts(0)))
}

// session has twelve chunks, whose names do not sort as their numbers do.
func session(t testing.TB) []byte {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	add := func(name string, content []byte) {
		w, err := archive.Create(name)
		require.NoError(t, err)
		_, err = w.Write(content)
		require.NoError(t, err)
	}
	add("version", []byte("2"))
	add("metadata", []byte("[device 1]\nsamplerate=25 MHz\ntotal analog=1\nanalog9=CH1\n"))
	for _, chunk := range []int{1, 10, 11, 12, 2, 3, 4, 5, 6, 7, 8, 9} {
		add(fmt.Sprint("analog-1-9-", chunk), packed(le, floats((chunk-1)*count/12, chunk*count/12)))
	}
	require.NoError(t, archive.Close())
	return data.Bytes()
}

func npy(element, fortran, shape string, data []byte) []byte {
	const header = "\x93NUMPY\x01\x00\x76\x00%-117s\n"
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }", element, fortran, shape)
	return append(fmt.Appendf(nil, header, text), data...)
}

func scopeFiles(t testing.TB) map[string][]byte {
	times, volts := samplesOf(0, count, seconds), samplesOf(0, count, wave)
	pairs := samplesOf(0, count, func(i int) [2]float64 { return [2]float64{seconds(i), wave(i)} })
	return map[string][]byte{
		"ISF": isf(`:WFMPRE:BYT_NR 2;BIT_NR 16;ENCDG BINARY;BN_FMT RI;BYT_OR MSB;WFID "Ch1; DC, 200mV/div";NR_PT 3000;`+
			`PT_FMT Y;XUNIT "s";XINCR 40.0000E-9;YUNIT "V";YMULT 1.0000E-3;YOFF 50.0;YZERO 150.0E-3`, binary.BigEndian),
		"ISF, short keys": isf(":WFMP:BYT_N 2;BN_F RI;BYT_O LSB;XIN 4.0E-8;YMU 1.0E-3;YOF -100;YZE 0", le),
		"Keysight":        bin(packed(le, []byte("AG10"), []uint32{0, 2}), 12),
		"Rigol DHO":       bin(packed(le, []byte("RG03"), uint64(0), uint32(2)), 16),
		"LeCroy":          trc(),
		"sigrok":          session(t),
		"NumPy pairs":     npy("<f8", "False", "3000, 2", packed(le, pairs)),
		"NumPy rows":      npy(">f8", "False", "2, 3000", packed(binary.BigEndian, times, volts)),
		"NumPy, Fortran":  npy("<f8", "True", "3000, 2", packed(le, times, volts)),
	}
}

func TestBinaryFiles(t *testing.T) {
	for name, data := range scopeFiles(t) {
		t.Run(name, func(t *testing.T) {
			file := io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
			for _, s := range []Source{{File: file}, {}} { // a file, and a pipe
				r := open(t, data, s)
				assertWave(t, r, rate)
				assert.NotNil(t, r.Scales)
			}
		})
	}
}

func TestNumPyWithoutTimes(t *testing.T) {
	assertWave(t, open(t, npy("<f4", "False", "3000,", packed(le, floats(0, count))), Source{}), 0)
	assertWave(t, open(t, npy("<f8", "False", "30, 100", packed(le, samplesOf(0, count, wave))), Source{}), 0)
	assertCodes(t, open(t, npy("<i2", "False", "3000,", packed(le, shorts(0))), Source{}), 0)
	longs := samplesOf(0, count, func(i int) int64 { return int64(code(i)) })
	assertCodes(t, open(t, npy("<i8", "False", "3000,", packed(le, longs)), Source{}), 0)
	assert.True(t, open(t, npy("<c8", "False", "1500,", packed(le, floats(0, count))), Source{}).Complex)
	for says, data := range map[string][]byte{
		"not a plain array":       npy("|O", "False", "3,", nil),
		"shorter than its header": npy("<f4", "False", "99999999999,", nil),
		"envelope":                isf(":WFMP:BYT_N 2;PT_F ENV;XIN 4.0E-8;YMU 1.0E-3", le),
	} {
		_, err := tryOpen(t, data, Source{})
		assert.ErrorContains(t, err, says)
	}
}

// FuzzOpen wants an error, or as many samples as were promised.
func FuzzOpen(f *testing.F) {
	for _, data := range scopeFiles(f) {
		f.Add(data)
	}
	for _, text := range layouts() {
		f.Add([]byte(text[:1500]))
	}
	f.Add([]byte(dump("$var reg 10 \" dac [9:0] $end\n")[:1500]))
	f.Add([]byte("// cvbsgen u8 {\"bits\":6}\n@0\nxx\n1f /* a */ 2e\n03\n"))
	f.Add([]byte("Title: a\nVariables:\n0 time time\n1 v(a) voltage\nValues:\n0 0 1\n1 1e-9 2\n2 9e-9 1\n3 1e-8 0\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		const most = 1 << 18
		r, err := tryOpen(t, data, Source{})
		if r == nil || err != nil {
			return
		}
		require.Positive(t, r.Samples)
		require.False(t, math.IsNaN(r.RateDoubt))
		n, _ := io.Copy(io.Discard, io.LimitReader(r.From(0), most)) // an archive may be damaged within
		assert.LessOrEqual(t, float64(n), float64(r.Samples)*float64(r.Channels*r.Type.Bytes))
	})
}
