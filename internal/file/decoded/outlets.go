package decoded

import (
	"errors"
	"slices"
	"syscall"

	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/picture"
)

// outlets are the outputs of a run that still have a reader. A pipe that closes
// ends the run only if it is the last.
type outlets struct {
	*Job
	paths []string
}

// excuse passes on an error in writing to a path, unless that is a closed pipe and other outputs remain.
func (o *outlets) excuse(path string, err error) error {
	if !errors.Is(err, syscall.EPIPE) {
		return err
	}
	i := slices.Index(o.paths, path)
	switch {
	case i < 0: // it has been excused before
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

// excusedSink is one outlet for frames.
type excusedSink struct {
	frameSink
	outlets *outlets
	path    string
}

func (s excusedSink) write(frame *picture.Frame) error {
	return s.outlets.excuse(s.path, s.frameSink.write(frame))
}
