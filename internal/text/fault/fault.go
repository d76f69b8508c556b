// Package fault holds the one error type whose message is written for the user.
package fault

import (
	"errors"
	"fmt"
)

// Code says what kind of thing went wrong.
type Code string

// The codes. Any error that is not an *Error counts as Internal.
const (
	Invalid      Code = "invalid"
	NotFound     Code = "not_found"
	TooLarge     Code = "too_large"
	Conflict     Code = "conflict"
	Unauthorized Code = "unauthorized"
	Forbidden    Code = "forbidden"
	Busy         Code = "busy"
	StorageFull  Code = "storage_full"
	Internal     Code = "internal"
)

// Error is a failure that the user can understand and, usually, put right.
type Error struct {
	Code Code
	// Field is the JSON name of the setting at fault, if there is one.
	Field   string
	Message string
	// Span, if set, is the characters of that setting's text that are at fault, from and up to.
	Span *[2]int
}

func (e *Error) Error() string { return e.Message }

// New returns an error with a formatted message.
func New(code Code, format string, args ...any) error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

// Setting returns an Invalid error that a form shows beside the named field.
func Setting(field, format string, args ...any) error {
	return &Error{Code: Invalid, Field: field, Message: fmt.Sprintf(format, args...)}
}

// From returns the *Error in err's chain, or an Internal one with err's text.
func From(err error) *Error {
	if known, ok := errors.AsType[*Error](err); ok {
		return known
	}
	return &Error{Code: Internal, Message: err.Error()}
}
