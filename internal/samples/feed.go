package samples

import "context"

// Feed reads codes on a goroutine of its own. So making them overlaps with writing
// them, and an input that stalls cannot hold up an interruption.
type Feed struct {
	blocks chan feedBlock
	spare  chan []byte
	done   chan struct{}
	lent   []byte // by Next
}

// feedBlock is codes, or the error that ended them.
type feedBlock struct {
	codes []byte
	err   error
}

// StartFeed starts reading. The caller stops the feed.
func StartFeed(read func([]byte) (int, error)) *Feed {
	const buffers, size = 2, 3 << 18 // each holds a field of 16-bit PAL
	f := &Feed{blocks: make(chan feedBlock, buffers), spare: make(chan []byte, buffers), done: make(chan struct{})}
	for range buffers {
		f.spare <- make([]byte, size)
	}
	go f.fill(read)
	return f
}

func (f *Feed) fill(read func([]byte) (int, error)) {
	for {
		select {
		case buffer := <-f.spare:
			n, err := read(buffer[:cap(buffer)])
			f.blocks <- feedBlock{buffer[:n], err}
			if err != nil {
				return
			}
		case <-f.done:
			return
		}
	}
}

// Next returns codes that are valid until the next call, or the error that ended them or ctx.
func (f *Feed) Next(ctx context.Context) ([]byte, error) {
	if f.lent != nil {
		f.spare <- f.lent
		f.lent = nil
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	select {
	case b := <-f.blocks:
		f.lent = b.codes
		return b.codes, b.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// Stop does not wait, since the goroutine may be stuck in its input.
func (f *Feed) Stop() { close(f.done) }
