package decoded

import (
	"errors"
	"slices"
	"syscall"

	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/picture"
)

// openOutputs are the outputs of a run that still have a reader. A pipe that closes
// ends the run only if it is the last.
type openOutputs struct {
	*Job
	paths []string
}

// ignoreClosedPipe returns a write error, unless it is a closed pipe and other outputs remain.
func (o *openOutputs) ignoreClosedPipe(path string, err error) error {
	if !errors.Is(err, syscall.EPIPE) {
		return err
	}
	i := slices.Index(o.paths, path)
	switch {
	case i < 0: // it was dropped earlier
	case len(o.paths) == 1:
		return err
	default:
		o.paths = slices.Delete(o.paths, i, i+1)
		if path == outfile.Stdout {
			path = "standard output"
		}
		o.warnf("%s has closed; going on with %s", path, setting.SomeOf(o.paths))
	}
	return nil
}

// frameSink is an output for frames. It creates nothing before the first.
type frameSink interface {
	Write(*picture.Frame) error
	Commit() error
	Discard()
}

// closableSink is a frameSink whose pipe may close without ending the run.
type closableSink struct {
	frameSink
	openOutputs *openOutputs
	path        string
}

func (s closableSink) Write(frame *picture.Frame) error {
	return s.openOutputs.ignoreClosedPipe(s.path, s.frameSink.Write(frame))
}
