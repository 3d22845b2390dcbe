// Jena's engine behind as little HTTP as the tests need, since Debian has no Fuseki. It fails as Fuseki does.
// Arguments: the port, and the seconds that a query may take.

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import org.apache.jena.query.*;
import org.apache.jena.rdf.model.Model;
import org.apache.jena.rdf.model.ModelFactory;
import org.apache.jena.riot.RDFDataMgr;
import org.apache.jena.riot.RDFLanguages;

public class JenaServer {
    static final Map<String, Model> graphs = new ConcurrentHashMap<>();

    public static void main(String[] arguments) throws IOException {
        System.setProperty("sun.net.httpserver.nodelay", "true");
        long milliseconds = 1000 * Long.parseLong(arguments[1]);
        HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", Integer.parseInt(arguments[0])), 16);
        server.createContext("/store", JenaServer::load);
        server.createContext("/query", exchange -> answer(exchange, milliseconds));
        server.setExecutor(Executors.newCachedThreadPool());
        ARQ.init();
        server.start();
        System.out.println("Listening");
    }

    static void load(HttpExchange exchange) throws IOException {
        Model graph = graph(fields(exchange.getRequestURI().getRawQuery()).get("graph"));
        String type = exchange.getRequestHeaders().getFirst("Content-Type");
        try {
            RDFDataMgr.read(graph, exchange.getRequestBody(), RDFLanguages.contentTypeToLang(type));
            reply(exchange, 200, "text/plain", "Loaded");
        } catch (RuntimeException | LinkageError error) {
            reply(exchange, 400, "text/plain", error.toString());
        }
    }

    static void answer(HttpExchange exchange, long milliseconds) throws IOException {
        Map<String, String> form = fields(new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8));
        ByteArrayOutputStream results = new ByteArrayOutputStream();
        try {
            Query query = QueryFactory.create(form.get("query"));
            try (QueryExecution run =
                    QueryExecution.model(graph(form.get("default-graph-uri"))).query(query).timeout(milliseconds).build()) {
                if (query.isAskType()) ResultSetFormatter.outputAsJSON(results, run.execAsk());
                else ResultSetFormatter.outputAsJSON(results, run.execSelect());
            }
            reply(exchange, 200, "application/sparql-results+json", results.toString(StandardCharsets.UTF_8));
        } catch (QueryCancelledException error) {
            reply(exchange, 503, "text/plain", "Query timed out");
        } catch (RuntimeException | LinkageError error) {
            reply(exchange, error instanceof QueryParseException ? 400 : 500, "text/plain", error.toString());
        }
    }

    static Model graph(String name) {
        return graphs.computeIfAbsent(String.valueOf(name), each -> ModelFactory.createDefaultModel());
    }

    static Map<String, String> fields(String form) {
        Map<String, String> found = new HashMap<>();
        for (String field : form.split("&")) {
            String[] sides = field.split("=", 2);
            found.put(sides[0], URLDecoder.decode(sides[1], StandardCharsets.UTF_8));
        }
        return found;
    }

    static void reply(HttpExchange exchange, int status, String type, String text) throws IOException {
        byte[] body = text.getBytes(StandardCharsets.UTF_8);
        exchange.getResponseHeaders().add("Content-Type", type);
        exchange.sendResponseHeaders(status, body.length);
        exchange.getResponseBody().write(body);
        exchange.close();
    }
}
