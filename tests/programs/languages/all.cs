using System;

class Program {
    static int Depth(int n) { return n == 0 ? 0 : Depth(n - 1) + 1; }

    static void Fill(int mib, int keptCount) {
        var ring = new byte[keptCount][];
        for (int i = 0; i < mib * 16; i++) {
            var block = ring[i % keptCount] = new byte[1 << 16];
            for (int at = 0; at < block.Length; at += 4096) block[at] = 1;
        }
    }

    static void Main() {
        var words = Console.ReadLine().Split(' ');
        int n = int.Parse(words[1]);
        if (words[0] == "crash") throw new InvalidOperationException();
        if (words[0] == "keep") Fill(n, n * 16);
        if (words[0] == "garbage") Fill(n, 256);
        if (words[0] == "huge") n = new long[n << 7, 1 << 20].Length;
        Console.WriteLine(words[0] == "recurse" ? Depth(n) : n);
    }
}
