package jsontext

import (
	"bytes"
	"slices"
	"strconv"
)

// zeros is the most padding that a number gets in place of an exponent.
const zeros = "0000000000000000000000000000000000000000"

// appendNumber respells a valid number. It reduces the number to digits that
// neither start nor end with 0, times a power of ten; the spelling depends on
// those alone.
func appendNumber(dst, number []byte) []byte {
	start := len(dst)
	if number[0] == '-' {
		dst, number = append(dst, '-'), number[1:]
	}
	var exponent []byte
	if e := bytes.IndexAny(number, "eE"); e >= 0 {
		number, exponent = number[:e], number[e+1:]
	}
	whole, fraction, _ := bytes.Cut(number, []byte("."))
	shift := -len(fraction)
	if whole[0] == '0' {
		whole, fraction = nil, bytes.TrimLeft(fraction, "0")
	}
	first := len(dst)
	dst = append(append(dst, whole...), fraction...)
	if len(dst) == first {
		return append(dst[:start], '0')
	}
	for ; dst[len(dst)-1] == '0'; shift++ {
		dst = dst[:len(dst)-1]
	}
	var buffer [24]byte
	return scale(dst, first, appendSum(buffer[:0], exponent, int64(shift)))
}

// scale multiplies the digits dst[first:] by ten to the given decimal power.
func scale(dst []byte, first int, power []byte) []byte {
	const longPower = 10 // shorter ones fit any int
	if len(power) < longPower {
		p, _ := strconv.Atoi(string(power))
		switch whole := len(dst) - first + p; {
		case 0 <= p && p <= len(zeros):
			return append(dst, zeros[:p]...)
		case p < 0 && whole > 0:
			return slices.Insert(dst, first+whole, '.')
		case p < 0 && -whole <= len(zeros):
			return slices.Insert(dst, first, []byte("0." + zeros)[:2-whole]...)
		}
	}
	return append(append(dst, 'e'), power...)
}

// appendSum appends exponent+shift in decimal. The exponent may have any
// length, and math/big would take more than linear time to convert it.
func appendSum(dst, exponent []byte, shift int64) []byte {
	sign := int64(1)
	if at(exponent, 0) == '-' {
		sign = -1
	}
	digits := bytes.TrimLeft(exponent, "+-0")
	if len(digits) <= 18 {
		n := int64(0)
		for _, c := range digits {
			n = 10*n + int64(c-'0')
		}
		return strconv.AppendInt(dst, sign*n+shift, 10)
	}
	// The exponent outweighs the shift, so it keeps its sign.
	sum := append([]byte{'0'}, digits...)
	for i, carry := len(sum)-1, sign*shift; carry != 0; i-- {
		carry += int64(sum[i] - '0')
		digit := (carry%10 + 10) % 10
		sum[i], carry = '0'+byte(digit), (carry-digit)/10
	}
	if sign < 0 {
		dst = append(dst, '-')
	}
	return append(dst, bytes.TrimLeft(sum, "0")...)
}
