/** What every layer uses: messages, checks of arguments, limits, interrupts and threads. */
package epigraph.internal;
