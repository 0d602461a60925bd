//go:build !linux

package audit

func allocate[T any](length int) []T { return make([]T, length) }
