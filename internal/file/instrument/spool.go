package instrument

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
)

var le = binary.LittleEndian

// newTemporary returns a file that lasts until Close. Where the system allows, it has no
// name meanwhile, so that not even a run that is killed leaves it behind.
func (r *Recording) newTemporary() (*os.File, error) {
	file, err := os.CreateTemp("", "cvbsgen-")
	if err != nil {
		return nil, errTemporary(err)
	}
	_ = os.Remove(file.Name()) // or else Close does
	r.temporary = append(r.temporary, file)
	return file, nil
}

func errTemporary(err error) error {
	return fmt.Errorf("it needs a temporary file (%w); set TMPDIR to a folder with room", err)
}

// Close removes the temporary files.
func (r *Recording) Close() (err error) {
	for _, file := range r.temporary {
		err = errors.Join(err, file.Close())
		_ = os.Remove(file.Name()) // it may be gone already
	}
	r.temporary = nil
	return err
}

// randomAccess returns the file, or a copy of the pipe.
func (r *reader) randomAccess() (*io.SectionReader, error) {
	if r.File != nil {
		return r.File, nil
	}
	file, err := r.newTemporary()
	if err != nil {
		return nil, err
	}
	size, err := io.Copy(file, io.LimitReader(r.Data, 8*maxNumbers+1))
	if err == nil && size > 8*maxNumbers {
		err = errors.New("it is over the limit of 8 GiB for such a file on a pipe; name the file")
	}
	return io.NewSectionReader(file, 0, size), err
}

// spool is rows of numbers in a temporary file.
type spool struct {
	file   *os.File
	width  int
	rows   int64
	buffer []byte
}

func (r *Recording) newSpool(width int) (*spool, error) {
	file, err := r.newTemporary()
	return &spool{file: file, width: width}, err
}

func (s *spool) add(row []float64) error {
	for _, x := range row {
		s.buffer = le.AppendUint64(s.buffer, math.Float64bits(x))
	}
	if s.rows++; len(s.buffer) >= 1<<18 {
		return s.flush()
	}
	return nil
}

func (s *spool) flush() error {
	if s.rows*int64(s.width) > maxNumbers {
		return fmt.Errorf("it is over the limit of %d numbers for text; save less of it", maxNumbers)
	}
	_, err := s.file.Write(s.buffer)
	if s.buffer = s.buffer[:0]; err != nil {
		return errTemporary(err)
	}
	return nil
}

// cursor reads the rows of a spool that has been flushed.
type cursor struct {
	data *bufio.Reader
	row  []float64
	err  error // io.EOF at the end
}

func (s *spool) from(row int64) *cursor {
	size := int64(8 * s.width)
	rest := io.NewSectionReader(s.file, row*size, (s.rows-row)*size)
	return &cursor{data: bufio.NewReaderSize(rest, 1<<18), row: make([]float64, s.width)}
}

func (c *cursor) next() bool {
	var raw []byte
	if raw, c.err = c.data.Peek(8 * len(c.row)); c.err != nil {
		return false
	}
	for i := range c.row {
		c.row[i] = math.Float64frombits(le.Uint64(raw[8*i:]))
	}
	_, _ = c.data.Discard(len(raw)) // they have been peeked
	return true
}

// failure returns what ended the rows before their end, if anything.
func (c *cursor) failure() error {
	if c.err == nil || errors.Is(c.err, io.EOF) {
		return nil
	}
	return errTemporary(c.err)
}

// producer reads what a function appends, an instant at a time.
type producer struct {
	produce func(dst []byte) ([]byte, error)
	made    []byte
	unread  []byte
	err     error
}

func (p *producer) Read(dst []byte) (int, error) {
	if len(p.unread) == 0 {
		for p.made = p.made[:0]; len(p.made) < 1<<16 && p.err == nil; {
			p.made, p.err = p.produce(p.made)
		}
		if p.unread = p.made; len(p.unread) == 0 {
			return 0, p.err
		}
	}
	n := copy(dst, p.unread)
	p.unread = p.unread[n:]
	return n, nil
}

// interleaved joins channels that are stored one after another.
func interleaved(size int, channels []io.Reader) io.Reader {
	if len(channels) == 1 {
		return channels[0]
	}
	buffered := make([]*bufio.Reader, len(channels))
	for i, c := range channels {
		buffered[i] = bufio.NewReader(c)
	}
	return &producer{produce: func(dst []byte) ([]byte, error) {
		whole := len(dst)
		for _, c := range buffered {
			sample, err := c.Peek(size)
			if err != nil {
				return dst[:whole], err
			}
			dst = append(dst, sample...)
			_, _ = c.Discard(size) // it has been peeked
		}
		return dst, nil
	}}
}

// storedAt says where the samples lie in a file: each channel at its own offset, or all
// interleaved at one.
func (r *Recording) storedAt(file *io.SectionReader, offsets ...int64) error {
	size := int64(r.Type.Bytes * r.Channels / len(offsets))
	for _, offset := range offsets {
		if r.Samples < 0 || offset < 0 || r.Samples > (file.Size()-offset)/size {
			return errors.New("it is shorter than its header says; copy it again")
		}
	}
	r.From = func(sample int64) io.Reader {
		var parts []io.Reader
		for _, offset := range offsets {
			parts = append(parts, io.NewSectionReader(file, offset+sample*size, (r.Samples-sample)*size))
		}
		return interleaved(int(size), parts)
	}
	return nil
}
