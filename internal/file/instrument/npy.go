package instrument

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
)

const npyMagic = "\x93NUMPY"

var (
	npyType    = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)([iufc])(\d{1,2})['"]`)
	npyShape   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)
	npyFortran = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*True`)
	npzMark    = regexp.MustCompile(`(?s)^PK\x03\x04.{10,26}\w+\.npy`)
	npyLength  = regexp.MustCompile(`\d+`)
)

func refuseNPZ(*reader, *io.SectionReader) error {
	return errors.New("it is an archive of NumPy's; unzip it, and name one array")
}

// array is the header of a NumPy file.
type array struct {
	start           int64
	kind            byte
	size            int // of an element
	bigEndian       bool
	rows, columns   int64
	columnsTogether bool // each column is stored whole
}

// readNPY takes the shorter side of a narrow array for its columns. Any other is lines or
// fields of one signal.
func (r *reader) readNPY(file *io.SectionReader) error {
	a, err := readArray(file)
	if err != nil {
		return err
	}
	r.Samples, r.Channels = a.rows, int(a.columns)
	if r.Complex = a.kind == 'c'; r.Complex {
		a.kind, a.size, r.Channels = 'f', a.size/2, 2
	}
	var known bool
	r.Recording.Type, known = pcm.NewType(8*a.size, a.kind != 'u', a.kind == 'f', a.bigEndian)
	wide := a.size == 8 && !r.Complex // which may be times, or codes in NumPy's usual integer
	if !known && !wide || r.Complex && a.columns > 1 {
		return errors.New("its type of element is not read; save it as integers, float32 or float64")
	}
	r.Recording.Type.Bytes = a.size
	offsets := []int64{a.start}
	for i := int64(1); a.columnsTogether && i < a.columns; i++ {
		offsets = append(offsets, a.start+i*a.rows*int64(a.size))
	}
	if err := r.storedAt(file, offsets...); err != nil || !wide || known && a.columns == 1 {
		return err
	}
	return r.readWide(a)
}

// readWide reads elements of 64 bits as a table.
func (r *reader) readWide(a array) error {
	c, err := r.newColumns(make([]string, a.columns))
	var order binary.ByteOrder = le
	if a.bigEndian {
		order = binary.BigEndian
	}
	data, raw, row := bufio.NewReader(r.From(0)), make([]byte, 8*a.columns), make([]number, a.columns)
	for n := int64(0); n < a.rows && err == nil; n++ {
		if _, err = io.ReadFull(data, raw); err != nil {
			break
		}
		for i := range row {
			word := order.Uint64(raw[8*i:])
			if row[i] = (number{float64(int64(word)), 16}); a.kind == 'f' {
				row[i].value = math.Float64frombits(word)
			}
		}
		err = c.add(row)
	}
	if err != nil {
		return err
	}
	return r.adopt(c)
}

func readArray(file *io.SectionReader) (a array, err error) {
	head, err := readAt(file, 0, 12)
	length := int64(le.Uint16(head[8:]))
	if a.start = 10; head[6] > 1 {
		a.start, length = 12, int64(le.Uint32(head[8:]))
	}
	if err != nil || length > HeadSize {
		return a, errDamaged("it has no header of NumPy's")
	}
	header, err := readAt(file, a.start, int(length))
	element, shape := npyType.FindSubmatch(header), npyShape.FindSubmatch(header)
	if err != nil || element == nil || shape == nil {
		return a, errors.New("it is not a plain array of numbers; save one")
	}
	a.start, a.kind, a.bigEndian = a.start+length, element[2][0], string(element[1]) == ">"
	a.size, _ = strconv.Atoi(string(element[3])) // it has matched
	var sides []int64
	a.rows, a.columns = 1, 1
	for _, text := range npyLength.FindAll(shape[1], -1) {
		side, _ := strconv.ParseInt(string(text), 10, 64) // one that is too large is the largest
		if side > file.Size()/max(a.rows, 1) {
			return a, errors.New("it is shorter than its header says; copy it again")
		} else if side != 1 {
			sides, a.rows = append(sides, side), a.rows*side
		}
	}
	const narrow = 8
	switch fortran := npyFortran.Match(header); {
	case len(sides) == 2 && a.rows > 0 && slices.Min(sides) <= narrow:
		a.rows, a.columns, a.columnsTogether = slices.Max(sides), slices.Min(sides), (sides[0] < sides[1]) != fortran
	case len(sides) > 1 && fortran:
		return a, fmt.Errorf("its shape is %v, in Fortran's order; save it in C's", sides)
	}
	return a, nil
}
