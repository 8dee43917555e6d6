import java.util.Scanner;

public class NamedOtherwise {
    static int depth(int n) { return n == 0 ? 0 : depth(n - 1) + 1; }

    static void fill(int mib, int keptCount) {
        byte[][] ring = new byte[keptCount][];
        for (int i = 0; i < mib * 16; i++) ring[i % keptCount] = new byte[1 << 16];
    }

    public static void main(String[] args) {
        Scanner in = new Scanner(System.in);
        String action = in.next();
        int n = in.nextInt();
        if (action.equals("crash")) throw new IllegalStateException();
        if (action.equals("keep")) fill(n, n * 16);
        if (action.equals("garbage")) fill(n, 256);
        if (action.equals("huge")) new Thread(() -> System.out.println(new long[1 << 30].length)).start();
        System.out.println(action.equals("recurse") ? depth(n) : n);
    }
}
