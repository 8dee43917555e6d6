fun depth(n: Int): Int = if (n == 0) 0 else depth(n - 1) + 1

fun fill(mib: Int, keptCount: Int) {
    val ring = arrayOfNulls<ByteArray>(keptCount)
    for (i in 0 until mib * 16) ring[i % keptCount] = ByteArray(1 shl 16)
}

fun main() {
    val (action, number) = readLine()!!.split(" ")
    var n = number.toInt()
    when (action) {
        "crash" -> error("crash")
        "keep" -> fill(n, n * 16)
        "garbage" -> fill(n, 256)
        "huge" -> Thread { println(LongArray(1 shl 30).size) }.start()
        "recurse" -> n = depth(n)
    }
    println(n)
}
