package container

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
)

// layout is how a format of text, or NumPy's, wraps the samples.
type layout struct {
	// head is given the number of samples as text, which is always as long for one file.
	head func(o *Output, samples string) string
	// counted is set if the head gives that number, and single if there can be only one channel.
	counted, single bool
	// row appends one instant. A format that has none keeps the bytes of the codes.
	row  func(dst []byte, o *Output, index int64, codes []float64) []byte
	tail string
}

// ownComment is how our text begins, after the mark of a comment: the type, and the metadata.
func (o *Output) ownComment() string {
	metadata, _ := json.Marshal(o.Metadata) // it is plain data
	return fmt.Sprintf("cvbsgen %s %s\n", o.Type, metadata)
}

// appendWord appends a code in hexadecimal, as wide as its bits, in two's complement.
func appendWord(dst []byte, t pcm.Type, code float64) []byte {
	word := uint64(int64(code)) & (1<<t.Bits() - 1)
	for shift := (t.Bits() - 1) &^ 3; shift >= 0; shift -= 4 {
		dst = append(dst, "0123456789abcdef"[word>>shift&15])
	}
	return dst
}

// hexLayout is for Verilog's $readmemh: a line for each instant.
var hexLayout = &layout{
	head: func(o *Output, _ string) string { return "// " + o.ownComment() },
	row: func(dst []byte, o *Output, _ int64, codes []float64) []byte {
		for _, code := range codes {
			dst = append(appendWord(dst, o.Type, code), ' ')
		}
		return append(dst[:len(dst)-1], '\n')
	},
}

// coeLayout is the coefficient file of AMD's UG896.
var coeLayout = &layout{
	single: true, tail: ";\n",
	head: func(o *Output, _ string) string {
		return "; " + o.ownComment() + "memory_initialization_radix=16;\nmemory_initialization_vector=\n"
	},
	row: func(dst []byte, o *Output, index int64, codes []float64) []byte {
		if index > 0 {
			dst = append(dst, ",\n"...)
		}
		return appendWord(dst, o.Type, codes[0])
	},
}

// mifLayout is Intel's memory initialisation file.
var mifLayout = &layout{
	counted: true, single: true, tail: "END;\n",
	head: func(o *Output, samples string) string {
		const text = "-- %sDEPTH = %s;\nWIDTH = %d;\nADDRESS_RADIX = HEX;\nDATA_RADIX = HEX;\nCONTENT BEGIN\n"
		return fmt.Sprintf(text, o.ownComment(), samples, o.Type.Bits())
	},
	row: func(dst []byte, o *Output, index int64, codes []float64) []byte {
		dst = append(strconv.AppendInt(dst, index, 16), " : "...)
		return append(appendWord(dst, o.Type, codes[0]), ";\n"...)
	},
}

// arbLayout is for Keysight's 33500 and 33600. Its high and low levels stand for the codes ±32767.
var arbLayout = &layout{
	counted: true, single: true,
	head: func(o *Output, samples string) string {
		level := func(code float64) float64 {
			s := o.Metadata.Channels[0].Scale
			return (code - s.ZeroCode) / max(s.CodesPerVolt, -s.CodesPerVolt)
		}
		return strings.Join([]string{
			"File Format:1.10", "Checksum:0", "Channel Count:1",
			fmt.Sprintf("Sample Rate:%.6f", o.Metadata.headerRate()),
			fmt.Sprintf("High Level:%.6f", level(arbPeak)), fmt.Sprintf("Low Level:%.6f", level(-arbPeak)),
			`Data Type:"short"`, `Filter:"normal"`, "Data Points:" + samples, "Data:", "",
		}, "\r\n")
	},
	row: func(dst []byte, _ *Output, _ int64, codes []float64) []byte {
		return append(strconv.AppendInt(dst, int64(max(codes[0], -arbPeak)), 10), "\r\n"...)
	},
}

const arbPeak = 32767

// csvLayout has a column of times, with enough digits to give the rate back.
var csvLayout = &layout{
	head: func(o *Output, _ string) string {
		unit, heads := " (code)", []string{"Time (s)"}
		if o.Type.Float && o.Metadata.Levels == pcm.Volts && o.Metadata.RF == nil {
			unit = " (V)"
		}
		for _, c := range o.Metadata.Channels {
			heads = append(heads, c.Name+unit)
		}
		return strings.Join(heads, ",") + "\n"
	},
	row: func(dst []byte, o *Output, index int64, codes []float64) []byte {
		dst = strconv.AppendFloat(dst, float64(index)/float64(o.Metadata.headerRate()), 'e', 11, 64)
		for _, code := range codes {
			if dst = append(dst, ','); o.Type.Float {
				dst = strconv.AppendFloat(dst, code+0, 'f', 6, 32)
			} else {
				dst = strconv.AppendInt(dst, int64(code), 10)
			}
		}
		return append(dst, '\n')
	},
}

// npyLayout is version 1.0 of NumPy's format, with a row for each instant.
var npyLayout = &layout{
	counted: true,
	head: func(o *Output, samples string) string {
		const size = 128
		shape := strings.TrimLeft(samples[:len(samples)-1], "0") + samples[len(samples)-1:] + ","
		if channels := len(o.Metadata.Channels); channels > 1 {
			shape += fmt.Sprint(" ", channels)
		}
		kind := strings.Replace(o.Type.String()[:1], "s", "i", 1)
		text := fmt.Sprintf("{'descr': '<%s%d', 'fortran_order': False, 'shape': (%s), }", kind, o.Type.Bytes, shape)
		return fmt.Sprintf("\x93NUMPY\x01\x00%c\x00%-*s\n", size-10, size-11, text)
	},
}

// textWriter turns codes into the rows of a layout.
type textWriter struct {
	*Writer
	index int64
	codes []float64
	text  []byte
}

func (w *Writer) beginLayout() error {
	const widest = 12 // digits
	l, file := w.Format.layout, w.files[0]
	digits := len(strconv.FormatInt(w.Samples, 10))
	switch {
	case l.single && len(w.Metadata.Channels) > 1:
		return fmt.Errorf("%s holds one channel; write hex or csv, or a signal that has only one", w.Format)
	case l.counted && w.Samples == 0 && w.IsStream():
		return fmt.Errorf("%s begins with its length, which is not known yet; write it to a file", w.Format)
	case w.Samples == 0:
		digits = widest
	}
	head := func(samples int64) []byte { return []byte(l.head(&w.Output, fmt.Sprintf("%0*d", digits, samples))) }
	if l.row != nil {
		w.body = &textWriter{Writer: w, codes: make([]float64, len(w.Metadata.Channels))}
	}
	w.finish = func() error {
		_, err := file.Write([]byte(l.tail))
		if written, _ := w.Written(); err == nil && l.counted && written != w.Samples && !w.IsStream() {
			err = file.Rewrite(head(written))
		}
		return err
	}
	_, err := file.Write(head(w.Samples))
	return err
}

func (t *textWriter) Write(codes []byte) (int, error) {
	t.text = t.text[:0]
	for instant := range slices.Chunk(codes, t.Type.Bytes*len(t.codes)) {
		for i := range t.codes {
			t.codes[i] = t.Type.Code(instant[i*t.Type.Bytes:])
		}
		t.text = t.Format.layout.row(t.text, &t.Output, t.index, t.codes)
		t.index++
	}
	if _, err := t.files[0].Write(t.text); err != nil {
		return 0, err
	}
	return len(codes), nil
}
