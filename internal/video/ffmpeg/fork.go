package ffmpeg

import (
	"bytes"
	"errors"
	"io"
	"sync"
)

// maxLead bounds how far one branch of a fork may run ahead of the other.
const maxLead = 32 << 20

// errLeftBehind ends the second branch, if the first has run too far ahead of it.
var errLeftBehind = errors.New("the picture has run too far ahead of its sound for a pipe; " +
	"save the video to a file first")

// Fork lets two processes read one stream, each at its own pace. If they drift too
// far apart the second is cut off, so that it can never hold up the first.
func (in Input) Fork() (first, second Input) {
	if in.Path != "" {
		return in, in
	}
	f := &fork{source: in.Stream}
	f.changed.L = &f.mutex
	first, second = in, in
	first.Stream, second.Stream = branch{f, 0}, branch{f, 1}
	return first, second
}

type fork struct {
	source io.Reader

	mutex   sync.Mutex
	changed sync.Cond
	waiting [2]bytes.Buffer // what the other branch has read
	reading bool
	cut     error // ends the second branch
	err     error
}

type branch struct {
	*fork
	side int
}

func (b branch) Read(p []byte) (int, error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	own, other := &b.waiting[b.side], &b.waiting[1-b.side]
	for b.reading && own.Len() == 0 {
		b.changed.Wait()
	}
	switch {
	case b.cut != nil && b.side == 1:
		return 0, b.cut
	case own.Len() > 0:
		return own.Read(p)
	case b.err != nil:
		return 0, b.err
	}
	b.reading = true
	b.mutex.Unlock()
	n, err := b.source.Read(p)
	b.mutex.Lock()
	b.reading, b.err = false, err
	if b.cut == nil {
		other.Write(p[:n])
	}
	if b.cut == nil && other.Len() > maxLead {
		// A second branch that runs ahead is looking for sound that has ended.
		b.cut, b.waiting[1] = [2]error{errLeftBehind, io.EOF}[b.side], bytes.Buffer{}
	}
	b.changed.Broadcast()
	return n, err
}
