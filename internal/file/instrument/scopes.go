package instrument

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
)

// The binary files of oscilloscopes.

// singlePrecision is how far a figure may be out if it has been a float32.
const singlePrecision = 2e-7

func readAt(file *io.SectionReader, offset int64, size int) ([]byte, error) {
	data := make([]byte, size)
	if n, err := file.ReadAt(data, offset); n < size {
		return data, errors.Join(errDamaged("it ends within a header"), ignoreEnd(err))
	}
	return data, nil
}

func ignoreEnd(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// isfCurve ends the settings of a Tektronix file. A digit gives the digits of the size that follows.
var (
	isfCurve   = regexp.MustCompile(`(?i):CURVE? *#([1-9])`)
	isfSetting = regexp.MustCompile(`(?i)[:;]([A-Z_]+) +("[^"]*"|[^;]*)`)
)

func isISF(head []byte) bool {
	head = head[:min(len(head), 4096)]
	return bytes.Contains(bytes.ToUpper(head), []byte("BYT_N")) && isfCurve.Match(head)
}

func (r *reader) readISF(file *io.SectionReader) error {
	head, _ := readAt(file, 0, 4096+16) // the curve is known to begin within it
	at := isfCurve.FindSubmatchIndex(head)
	start := at[3] + int(head[at[2]]-'0')
	size, err := strconv.ParseInt(string(head[at[3]:start]), 10, 64)
	settings := isfSetting.FindAllStringSubmatch(";"+string(head[:at[0]]), -1)
	// A key may be cut down to its first letters.
	text := func(short, long string) (value string) {
		for _, m := range settings {
			if key := strings.ToUpper(m[1]); strings.HasPrefix(key, short) && strings.HasPrefix(long, key) {
				value = strings.ToUpper(strings.Trim(m[2], `" `))
			}
		}
		return value
	}
	figure := func(short, long string) float64 {
		x, _ := strconv.ParseFloat(text(short, long), 64) // one that is missing is 0
		return x
	}
	kind, gain := text("BN_F", "BN_FMT"), figure("YMU", "YMULT")
	bits, bigEndian := 8*int(figure("BYT_N", "BYT_NR")), text("BYT_O", "BYT_OR") != "LSB"
	var ok bool
	r.Recording.Type, ok = pcm.NewType(bits, kind != "RP", kind == "FP", bigEndian)
	switch {
	case err != nil || !ok || !(math.Abs(gain) > 0):
		return errDamaged("its settings give no size, sample type or scale")
	case strings.HasPrefix(text("PT_F", "PT_FMT"), "ENV"):
		return errors.New("it holds an envelope of peaks; record it in the sample mode")
	}
	if unit := text("YUN", "YUNIT"); unit == "" || unit[0] == 'V' {
		r.Scales = []pcm.Scale{{ZeroCode: figure("YOF", "YOFF") - figure("YZE", "YZERO")/gain, CodesPerVolt: 1 / gain}}
	}
	r.Samples = size / int64(r.Recording.Type.Bytes)
	r.Recording.Rate, _ = roundRate(1/figure("XIN", "XINCR"), singlePrecision)
	return r.storedAt(file, int64(start))
}

// binMark begins the files of Agilent and Keysight, and of Rigol, with their version.
var binMark = regexp.MustCompile(`^(AG|RG)(01|03|10)`)

// readBin reads every waveform that is like the first, as channels.
func (r *reader) readBin(file *io.SectionReader) error {
	const waveformHeader, normal, floatSize = 48, 1, 4
	head, err := readAt(file, 0, 16)
	at, count := int64(12), le.Uint32(head[8:])
	if string(head[2:4]) == "03" {
		at, count = 16, le.Uint32(head[12:])
	}
	var offsets []int64
	for i := uint32(0); i < min(count, maxChannels) && err == nil; i++ {
		var waveform []byte
		waveform, err = readAt(file, at, waveformHeader)
		at += int64(le.Uint32(waveform))
		rate, _ := roundRate(1/math.Float64frombits(le.Uint64(waveform[32:])), singlePrecision)
		for buffer := uint32(0); buffer < min(le.Uint32(waveform[8:]), maxChannels) && err == nil; buffer++ {
			var data []byte
			data, err = readAt(file, at, 12)
			at += int64(le.Uint32(data))
			samples := int64(le.Uint32(data[8:])) / floatSize
			like := offsets == nil || samples == r.Samples && rate == r.Recording.Rate
			if like && le.Uint16(data[4:]) == normal && le.Uint16(data[6:]) == floatSize {
				offsets, r.Samples, r.Recording.Rate = append(offsets, at), samples, rate
			}
			at += int64(le.Uint32(data[8:]))
		}
	}
	if err != nil || offsets == nil {
		return cmp.Or(err, errors.New("it has no analogue waveform of the normal kind; record it in the normal mode"))
	}
	offsets = offsets[:min(len(offsets), maxChannels)]
	r.Recording.Type, r.Channels = pcm.F32, len(offsets)
	r.inVolts()
	return r.storedAt(file, offsets...)
}

// trcMark begins LeCroy's description, after the size of a block.
const trcMark, trcPrefix = "WAVEDESC", 50

func isTRC(head []byte) bool {
	return bytes.Contains(head[:min(len(head), trcPrefix)], []byte(trcMark))
}

func (r *reader) readTRC(file *io.SectionReader) error {
	prefix, _ := readAt(file, 0, trcPrefix) // the mark is known to be there
	start := int64(bytes.Index(prefix, []byte(trcMark)))
	d, err := readAt(file, start, 346)
	var order binary.ByteOrder = le
	if d[34] == 0 {
		order = binary.BigEndian
	}
	float := func(at int) float64 { return float64(math.Float32frombits(order.Uint32(d[at:]))) }
	if gain := float(156); err != nil || !(math.Abs(gain) > 0) {
		return cmp.Or(err, errDamaged("it has no scale"))
	}
	for at := 36; at < 60; at += 4 { // the sizes of the blocks before the samples
		start += int64(order.Uint32(d[at:]))
	}
	r.Recording.Type, _ = pcm.NewType(8+8*int(min(order.Uint16(d[32:]), 1)), true, false, order != le)
	r.Samples = int64(order.Uint32(d[60:])) / int64(r.Recording.Type.Bytes)
	if segments := int64(order.Uint32(d[144:])); segments > 1 {
		r.Samples /= segments
		r.notef("it holds %d segments, and the first is read", segments)
	}
	r.Scales = []pcm.Scale{{ZeroCode: float(160) / float(156), CodesPerVolt: 1 / float(156)}}
	r.Recording.Rate, _ = roundRate(1/float(176), singlePrecision)
	return r.storedAt(file, start)
}
