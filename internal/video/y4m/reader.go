package y4m

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
)

const frameMark = "FRAME"

// Reader reads a stream one frame at a time.
type Reader struct {
	Header Header

	in    *bufio.Reader
	frame Frame
	read  int64
	order Interlace // of the current frame

	// Known for a file only.
	file      io.ReadSeeker
	frames    int64
	firstMark int64
	stride    int64 // from frame to frame; 0 if their marks differ in length
}

// NewReader reads the header of a stream, and waits for a frame to begin.
func NewReader(stream io.Reader) (*Reader, error) {
	r := &Reader{in: bufio.NewReader(stream)}
	line, err := r.in.ReadSlice('\n')
	if errors.Is(err, io.EOF) || errors.Is(err, bufio.ErrBufferFull) {
		return nil, errors.New("its Y4M header is truncated; " + remedy)
	} else if err != nil {
		return nil, err
	}
	r.firstMark = int64(len(line))
	if r.Header, err = parseHeader(string(line)); err != nil {
		return nil, err
	}
	more, err := r.More()
	if err == nil && !more {
		err = errors.New("the video has no frames; " + remedy)
	}
	return r, err
}

// NewFileReader is like NewReader, but also makes sure that the file ends with
// a whole frame, and can then skip frames without reading them.
func NewFileReader(file io.ReadSeeker) (*Reader, error) {
	r, err := NewReader(file)
	if err != nil {
		return nil, err
	}
	r.file = file
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return nil, err
	}
	if err := r.countFrames(size); err != nil {
		return nil, err
	}
	r.read = 0
	return r, r.seek(r.firstMark)
}

func (r *Reader) countFrames(size int64) error {
	frameSize := int64(r.Header.frameSize())
	if plain := int64(len(frameMark)) + 1 + frameSize; (size-r.firstMark)%plain == 0 {
		r.stride, r.frames = plain, (size-r.firstMark)/plain
		return nil
	}
	for offset := r.firstMark; offset < size; r.read++ {
		if err := r.seek(offset); err != nil {
			return err
		}
		markSize, err := r.readMark()
		if err != nil {
			return err
		}
		if offset += int64(markSize) + frameSize; offset > size {
			return r.truncated(io.EOF)
		}
	}
	r.frames = r.read
	return nil
}

func (r *Reader) seek(offset int64) error {
	r.in.Reset(r.file)
	_, err := r.file.Seek(offset, io.SeekStart)
	return err
}

// Frames returns the number of frames in a file, and 0 for a stream.
func (r *Reader) Frames() int64 { return r.frames }

// FramesRead returns the number of frames up to and including the current one.
func (r *Reader) FramesRead() int64 { return r.read }

// More reports whether another frame follows the current one.
func (r *Reader) More() (bool, error) {
	_, err := r.in.Peek(1)
	if errors.Is(err, io.EOF) {
		return false, nil
	}
	return err == nil, err
}

// ReadTo makes frame n, counted from 0, the current one. If the stream is
// shorter it stops at the last frame and returns io.EOF.
func (r *Reader) ReadTo(n int64) error { return r.ReadInto(&r.frame, n) }

// Interlace returns the field order of the current frame.
func (r *Reader) Interlace() Interlace { return r.order }

// ReadInto is ReadTo with a frame of the caller's.
func (r *Reader) ReadInto(dst *Frame, n int64) error {
	if skipTo := min(n, r.frames-1); r.stride > 0 && skipTo > r.read {
		r.read = skipTo
		if err := r.seek(r.firstMark + skipTo*r.stride); err != nil {
			return err
		}
	}
	for ; r.read <= n; r.read++ {
		if more, err := r.More(); err != nil {
			return err
		} else if !more {
			return io.EOF
		}
		if _, err := r.readMark(); err != nil {
			return err
		}
		if err := dst.Read(r.in, r.Header); err != nil {
			return r.truncated(err)
		}
	}
	return nil
}

func (r *Reader) readMark() (size int, err error) {
	line, err := r.in.ReadSlice('\n')
	if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
		return 0, r.truncated(err)
	}
	if err != nil || !bytes.HasPrefix(line, []byte(frameMark)) {
		return 0, fmt.Errorf("frame %d does not begin where the Y4M header says; %s", r.read+1, remedy)
	}
	r.order = r.Header.orderOf(line)
	return len(line), nil
}

func (r *Reader) truncated(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("the video is truncated in frame %d; copy or convert it again", r.read+1)
	}
	return err
}

// Plane returns the Y′, Cb or Cr plane (0, 1 or 2) of the frame that ReadTo last read.
func (r *Reader) Plane(i int) []byte { return r.frame.Planes[i] }
