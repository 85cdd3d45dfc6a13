// Package cvbsgen makes, stores, measures and plays composite video signals. It does
// what the cvbsgen command does, and the command is built on it.
//
// A [Signal] comes from [GeneratePattern], [GenerateFiles] or [Generate], or from a file
// through [Open]. It is read as volts, so that decoder.New takes it as it is; or it is
// handed to [Signal.WriteFile], [Measure] or [Device.Play].
//
// Systems, impairments, sample types and other choices have the names that the command
// and its manual give them.
package cvbsgen

import (
	"github.com/cvbsgen/cvbsgen/internal/file/capture"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/setting"
)

// Errors that a caller may act on, for [errors.Is].
var (
	// ErrSetting marks every error whose cause is a setting, and not an input or a device.
	ErrSetting = setting.ErrInvalid
	// ErrNoRate is for a raw file whose rate is not known; set [OpenOptions.Rate].
	ErrNoRate = capture.ErrNoRate
	// ErrTruncated is for a file that is cut short; [OpenOptions.IgnoreLength] reads what there is.
	ErrTruncated = container.ErrTruncated
)

// warner passes on warnings, unless it is nil.
type warner func(error)

func (w warner) warn(err error) {
	if w != nil && err != nil {
		w(err)
	}
}
