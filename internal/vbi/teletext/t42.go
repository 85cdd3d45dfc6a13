package teletext

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/cvbsgen/cvbsgen/internal/file/textfile"
)

const packetSize = int64(len(Packet{}))

// recording plays a t42 file, over and over.
type recording struct {
	*os.File
	packets  int64
	capacity Capacity
	warn     func(error) // nil once it has been called
}

// OpenRecording opens a regular file of packets.
func OpenRecording(path string, capacity Capacity, warn func(error)) (Source, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, textfile.Unreadable(path, err)
	}
	size, err := file.Seek(0, io.SeekEnd)
	if err == nil && (size < packetSize || size%packetSize != 0 && !beginsWithPackets(file)) {
		err = fmt.Errorf("%s has %d bytes, and t42 is whole packets of %d; check what it is", path, size, packetSize)
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	if rest := size % packetSize; rest != 0 {
		warn(fmt.Errorf("%s ends within a packet; its last %d bytes are left out", path, rest))
	}
	return &recording{file, size / packetSize, capacity, warn}, nil
}

// beginsWithPackets reports whether most of the first packets have a faultless address. By
// chance, one in 256 would.
func beginsWithPackets(file io.ReaderAt) bool {
	const sample = 1000
	lead := 0
	for i := range int64(sample) {
		var p Packet
		if _, err := file.ReadAt(p[:], i*packetSize); err != nil {
			break
		}
		if slices.Contains(hamming[:], p[0]) && slices.Contains(hamming[:], p[1]) {
			lead++
		} else if p != (Packet{}) {
			lead--
		}
	}
	return lead > 0
}

func (r *recording) Field(n int64, lines []Packet) {
	first := n/2*int64(r.capacity[0]+r.capacity[1]) + n%2*int64(r.capacity[0])
	for i := range lines {
		if _, err := r.ReadAt(lines[i][:], (first+int64(i))%r.packets*packetSize); err != nil {
			lines[i] = Packet{}
			if r.warn != nil {
				r.warn(textfile.Unreadable(r.Name(), err))
			}
			r.warn = nil
		}
	}
}

// feed sends the packets of a pipe as they come.
type feed struct {
	packets chan Packet
	closed  chan struct{}
	timeout time.Duration
	stalled bool
}

// NewFeed reads packets from what open returns; both may block. A field waits for them no
// longer than timeout, and after that not at all until the pipe has caught up.
func NewFeed(open func() (io.ReadCloser, error), timeout time.Duration, warn func(error)) Source {
	const queue = 256 // a third of a second
	f := &feed{packets: make(chan Packet, queue), closed: make(chan struct{}), timeout: timeout}
	go func() {
		defer close(f.packets)
		if err := f.read(open); err != nil {
			warn(fmt.Errorf("teletext has stopped: %w", err))
		}
	}()
	return f
}

func (f *feed) read(open func() (io.ReadCloser, error)) error {
	pipe, err := open()
	if err != nil {
		return err
	}
	defer pipe.Close() //nolint:errcheck // it is only read
	for {
		var p Packet
		switch _, err := io.ReadFull(pipe, p[:]); {
		case errors.Is(err, io.EOF):
			return nil
		case errors.Is(err, io.ErrUnexpectedEOF):
			return errors.New("its pipe ended within a packet; give t42, which has 42 bytes to each")
		case err != nil:
			return err
		}
		select {
		case f.packets <- p:
		case <-f.closed:
			return nil
		}
	}
}

func (f *feed) Field(_ int64, lines []Packet) {
	clear(lines)
	f.stalled = f.stalled && len(f.packets) < cap(f.packets)
	deadline := time.NewTimer(f.timeout)
	defer deadline.Stop()
	for i := range lines {
		if len(f.packets) == 0 && f.stalled {
			return
		} else if len(f.packets) > 0 {
			lines[i] = <-f.packets
			continue
		}
		select {
		case lines[i] = <-f.packets:
		case <-deadline.C:
			f.stalled = true
		}
	}
}

// Close does not wait for a read that is under way.
func (f *feed) Close() error {
	close(f.closed)
	return nil
}
