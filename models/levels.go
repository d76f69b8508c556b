package models

import (
	"sandwich/internal/text/fault"
	"sandwich/models/internal/prior"
)

// hasLevels reports whether the prior has parameters of its own, which takes the two-level sandwich.
func (d *Data) hasLevels() bool {
	return len(d.Design.coded.Groups)+len(d.Design.coded.Smooths) > 0 || d.Spec.Prior == prior.JZS
}

func (d *Data) twoLevelSize() (Size, error) {
	return Size{}, fault.Setting("formula", "Group terms, smooths and the jzs prior cannot be fitted yet.")
}

func (d *Data) twoLevelJoint() (Joint, error) {
	_, err := d.twoLevelSize()
	return nil, err
}
