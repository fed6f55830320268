package main

import "strconv"

// garbled stands for a body that no producer sent. qproof reports it as never enqueued.
const garbled = -1

// bodyOf returns what is sent for a message. The history has only its id.
func bodyOf(id int) string { return strconv.Itoa(id) }

func idOf(body string) int {
	id, err := strconv.Atoi(body)
	if err != nil {
		return garbled
	}
	return id
}
