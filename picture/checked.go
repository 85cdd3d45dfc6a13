package picture

import (
	"errors"
	"io/fs"
	"os"
	"sync"
	"time"

	"github.com/cvbsgen/cvbsgen/internal/file/lineup"
)

// few is the number of inputs that can be checked in no time to speak of. It also bounds the
// memory of a slide show: further stills are read again when their turn comes.
const few = 8

// checked remembers what some inputs were found to be, for as long as their files do not change.
type checked struct {
	mutex    sync.Mutex
	inputs   map[string]checkedInput
	failures map[string]checkedInput // since a time
	since    time.Time
	closed   bool
}

type checkedInput struct {
	*input
	err  error
	file fs.FileInfo // nil for standard input
}

func (c checkedInput) is(file fs.FileInfo) bool {
	return file != nil && c.file != nil && file.Size() == c.file.Size() && file.ModTime().Equal(c.file.ModTime())
}

// inspect finds out what an entry is. A file that has failed is not tried again for a minute,
// so that a folder of them does not keep a processor busy.
func (c *checked) inspect(in inspector, entry lineup.Entry) (*input, error) {
	switch {
	case entry.Err != nil:
		return nil, entry.Err
	case entry.Remote:
		return in.inspectRemote(entry.Name)
	}
	file, _ := os.Stat(entry.Name) // inspecting it reports a failure
	c.mutex.Lock()
	if time.Since(c.since) > time.Minute {
		c.failures, c.since = map[string]checkedInput{}, time.Now()
	}
	known, failure := c.inputs[entry.Name], c.failures[entry.Name]
	c.mutex.Unlock()
	switch {
	case known.input != nil && (known.piped || known.file == nil || !known.file.Mode().IsRegular() || known.is(file)):
		return known.input, nil
	case known.input != nil && known.still != nil && file == nil && !in.opts.Skip:
		return known.input, nil // it has gone, but is held
	case failure.is(file):
		return nil, failure.err
	}
	found, err := in.inspect(entry.Name)
	if entry.Name == "-" {
		file = nil
	}
	return found, c.remember(entry.Name, checkedInput{found, err, file}, in)
}

func (c *checked) remember(name string, found checkedInput, in inspector) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	_, again := c.inputs[name]
	switch {
	case found.err != nil:
		if in.ctx.Err() == nil {
			c.failures[name] = checkedInput{err: found.err, file: found.file}
		}
		return found.err
	case c.closed && found.release != nil:
		return errors.Join(fs.ErrClosed, found.release())
	case again || len(c.inputs) < few || found.file == nil || !found.file.Mode().IsRegular():
		c.inputs[name] = found
	}
	return nil
}

// close closes the pipes.
func (c *checked) close() (err error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for _, known := range c.inputs {
		if known.release != nil {
			err = errors.Join(err, known.release())
		}
	}
	clear(c.inputs)
	c.closed = true
	return err
}

func (c *checked) hasPipe() bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for _, known := range c.inputs {
		if known.piped && known.still == nil {
			return true
		}
	}
	return false
}
